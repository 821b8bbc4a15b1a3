import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import { step, workflow, workflowExport } from '../replies';
import * as requests from '../requests';
import { typeFlowEntry } from '../type-flow';
import { integer, P, W } from './parts';

export default {
  listWorkflows: {
    method: 'GET',
    path: `${P}/workflow/`,
    access: 'r',
    response: z.array(workflow)
  },
  createWorkflow: {
    method: 'POST',
    path: `${P}/workflow/`,
    access: 'rw',
    body: requests.workflowCreate,
    response: workflow,
    status: 201
  },
  importWorkflow: {
    method: 'POST',
    path: `${P}/workflow/import/`,
    access: 'rw',
    body: requests.workflowImport,
    response: workflow,
    status: 201
  },
  getWorkflow: { method: 'GET', path: `${W}/`, access: 'r', response: workflow },
  updateWorkflow: {
    method: 'PATCH',
    path: `${W}/`,
    access: 'rw',
    body: requests.workflowUpdate,
    response: workflow
  },
  deleteWorkflow: { method: 'DELETE', path: `${W}/`, access: 'rw', status: 204 },
  exportWorkflow: { method: 'GET', path: `${W}/export/`, access: 'r', response: workflowExport },
  starWorkflow: { method: 'POST', path: `${W}/star/`, access: 'rw' },
  unstarWorkflow: { method: 'POST', path: `${W}/unstar/`, access: 'rw' },
  getTypeFlow: {
    method: 'GET',
    path: `${W}/type-filters-flow/`,
    access: 'r',
    response: z.array(typeFlowEntry)
  },
  addSteps: {
    method: 'POST',
    path: `${W}/wftask/`,
    access: 'rw',
    query: z.object({ order: integer.min(0).optional() }),
    body: z.array(requests.stepCreate),
    response: z.array(step),
    status: 201
  },
  getStep: { method: 'GET', path: `${W}/wftask/{step_id}/`, access: 'r', response: step },
  updateStep: {
    method: 'PATCH',
    path: `${W}/wftask/{step_id}/`,
    access: 'rw',
    // The engine answers 412 unless the step has this fingerprint. fractal-server ignores it.
    query: z.object({ expected: z.string().optional() }),
    body: requests.stepUpdate,
    response: step
  },
  deleteStep: { method: 'DELETE', path: `${W}/wftask/{step_id}/`, access: 'rw', status: 204 },
  listNewerVersions: {
    method: 'GET',
    path: `${W}/version-update-candidates/`,
    access: 'r',
    response: z.array(z.array(z.object({ task_id: z.number(), version: z.string() })))
  },
  replaceTask: {
    method: 'POST',
    path: `${W}/wftask/replace-task/`,
    access: 'rw',
    query: z.object({ workflow_task_id: integer, task_id: integer }),
    body: requests.taskReplacement,
    response: step,
    status: 201
  }
} as const satisfies Record<string, Endpoint>;
