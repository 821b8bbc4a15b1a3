import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import * as requests from '../requests';
import { imageFilters } from '../images';
import { job, latestJob, pageOf, status } from '../resources';
import { D, flag, integer, P, paging, W, withLog, workflowOnDataset } from './parts';

export default {
  submitJob: {
    method: 'POST',
    path: `${P}/job/submit/`,
    query: workflowOnDataset,
    body: requests.jobCreate.prefault({}),
    response: job,
    status: 202
  },
  listJobs: { method: 'GET', path: '/api/v2/job/', query: withLog, response: z.array(job) },
  listProjectJobs: { method: 'GET', path: `${P}/job/`, query: withLog, response: z.array(job) },
  listWorkflowJobs: { method: 'GET', path: `${W}/job/`, response: z.array(job) },
  listAllJobs: {
    method: 'GET',
    path: '/admin/v2/job/',
    query: paging.extend({
      ...withLog.shape,
      project_id: integer.optional(),
      dataset_id: integer.optional(),
      workflow_id: integer.optional(),
      status: status.optional()
    }),
    response: pageOf(job)
  },
  getJob: {
    method: 'GET',
    path: `${P}/job/{job_id}/`,
    query: z.object({ show_tmp_logs: flag }),
    response: job
  },
  stopJob: { method: 'GET', path: `${P}/job/{job_id}/stop/`, status: 202 },
  downloadJob: {
    method: 'GET',
    path: `${P}/job/{job_id}/download/`,
    download: 'application/x-zip-compressed'
  },
  getQueue: { method: 'GET', path: '/api/v2/job/squeue/', response: z.string() },
  getLatestJob: {
    method: 'GET',
    path: `${P}/latest-job/`,
    query: workflowOnDataset,
    response: latestJob
  },
  listMixedTypes: {
    method: 'POST',
    path: `${D}/images/verify-unique-types/`,
    query: z.object({ workflowtask_id: integer }),
    body: imageFilters.prefault({}),
    response: z.array(z.string())
  },
  listUnprocessed: {
    method: 'POST',
    path: `${D}/images/non-processed/`,
    query: z.object({ workflow_id: integer, workflowtask_id: integer }),
    body: imageFilters,
    response: z.array(z.string())
  }
} as const satisfies Record<string, Endpoint>;
