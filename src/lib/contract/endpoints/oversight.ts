import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import { activity, audienceChange } from '../packages';
import { job, pageOf, status, taskGroup } from '../replies';
import { wholeNumber } from '../requests';
import { flag, integer, JOB_ARCHIVE, paging, text, withLog } from './parts';

const JOB = '/admin/v2/job/{job_id}';
const PACKAGE = '/admin/v2/task-group/{group_id}';
const access = 'admin';

/** Everyone's jobs and packages. */
export default {
  listAllJobs: {
    method: 'GET',
    path: '/admin/v2/job/',
    access,
    query: paging.extend({
      ...withLog.shape,
      id: integer.optional(),
      project_id: integer.optional(),
      dataset_id: integer.optional(),
      workflow_id: integer.optional(),
      job_user_email: text,
      status: status.optional()
    }),
    response: pageOf(job)
  },
  getAnyJob: {
    method: 'GET',
    path: `${JOB}/`,
    access,
    query: z.object({ show_tmp_logs: flag }),
    response: job
  },
  stopAnyJob: { method: 'GET', path: `${JOB}/stop/`, access, status: 202 },
  downloadAnyJob: { method: 'GET', path: `${JOB}/download/`, access, download: JOB_ARCHIVE },
  listAllTaskGroups: {
    method: 'GET',
    path: '/admin/v2/task-group/',
    access,
    query: paging,
    response: pageOf(taskGroup)
  },
  shareAnyTaskGroup: {
    method: 'PATCH',
    path: `${PACKAGE}/`,
    access,
    body: audienceChange,
    response: taskGroup
  },
  deactivateAnyTaskGroup: {
    method: 'POST',
    path: `${PACKAGE}/deactivate/`,
    access,
    response: activity,
    status: 202
  },
  reactivateAnyTaskGroup: {
    method: 'POST',
    path: `${PACKAGE}/reactivate/`,
    access,
    response: activity,
    status: 202
  },
  deleteAnyTaskGroup: {
    method: 'POST',
    path: `${PACKAGE}/delete/`,
    access,
    response: activity,
    status: 202
  },
  makeCore: {
    method: 'POST',
    path: '/admin/v2/task/make-core/',
    access,
    body: z.array(wholeNumber())
  },
  makeNotCore: {
    method: 'POST',
    path: '/admin/v2/task/make-not-core/',
    access,
    body: z.array(wholeNumber())
  }
} as const satisfies Record<string, Endpoint>;
