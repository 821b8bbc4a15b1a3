import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import { imageFilters } from '../images';
import { job, latestJob } from '../replies';
import * as requests from '../requests';
import { D, flag, integer, JOB_ARCHIVE, P, W, withLog, workflowOnDataset } from './parts';

export default {
  submitJob: {
    method: 'POST',
    path: `${P}/job/submit/`,
    access: 'rwx',
    query: workflowOnDataset,
    body: requests.jobCreate.prefault({}),
    response: job,
    status: 202
  },
  listJobs: {
    method: 'GET',
    path: '/api/v2/job/',
    access: 'reader',
    query: withLog,
    response: z.array(job)
  },
  listProjectJobs: {
    method: 'GET',
    path: `${P}/job/`,
    access: 'r',
    query: withLog,
    response: z.array(job)
  },
  listWorkflowJobs: { method: 'GET', path: `${W}/job/`, access: 'r', response: z.array(job) },
  getJob: {
    method: 'GET',
    path: `${P}/job/{job_id}/`,
    access: 'r',
    query: z.object({ show_tmp_logs: flag }),
    response: job
  },
  stopJob: { method: 'GET', path: `${P}/job/{job_id}/stop/`, access: 'rwx', status: 202 },
  downloadJob: {
    method: 'GET',
    path: `${P}/job/{job_id}/download/`,
    access: 'r',
    download: JOB_ARCHIVE
  },
  getQueue: { method: 'GET', path: '/api/v2/job/squeue/', access: 'user', download: 'text/plain' },
  getLatestJob: {
    method: 'GET',
    path: `${P}/latest-job/`,
    access: 'r',
    query: workflowOnDataset,
    response: latestJob
  },
  listMixedTypes: {
    method: 'POST',
    path: `${D}/images/verify-unique-types/`,
    access: 'r',
    query: z.object({ workflowtask_id: integer }),
    body: imageFilters.prefault({}),
    response: z.array(z.string())
  },
  listUnprocessed: {
    method: 'POST',
    path: `${D}/images/non-processed/`,
    access: 'r',
    query: z.object({ workflow_id: integer, workflowtask_id: integer }),
    body: imageFilters,
    response: z.array(z.string())
  }
} as const satisfies Record<string, Endpoint>;
