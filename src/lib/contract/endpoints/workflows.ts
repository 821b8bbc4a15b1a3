import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import * as requests from '../requests';
import { step, workflow, workflowExport } from '../resources';
import { typeFlowEntry } from '../type-flow';
import { integer, P, W } from './parts';

export default {
  listWorkflows: { method: 'GET', path: `${P}/workflow/`, response: z.array(workflow) },
  createWorkflow: {
    method: 'POST',
    path: `${P}/workflow/`,
    body: requests.workflowCreate,
    response: workflow,
    status: 201
  },
  importWorkflow: {
    method: 'POST',
    path: `${P}/workflow/import/`,
    body: requests.workflowImport,
    response: workflow,
    status: 201
  },
  getWorkflow: { method: 'GET', path: `${W}/`, response: workflow },
  updateWorkflow: {
    method: 'PATCH',
    path: `${W}/`,
    body: requests.workflowUpdate,
    response: workflow
  },
  deleteWorkflow: { method: 'DELETE', path: `${W}/`, status: 204 },
  exportWorkflow: { method: 'GET', path: `${W}/export/`, response: workflowExport },
  starWorkflow: { method: 'POST', path: `${W}/star/` },
  unstarWorkflow: { method: 'POST', path: `${W}/unstar/` },
  getTypeFlow: { method: 'GET', path: `${W}/type-filters-flow/`, response: z.array(typeFlowEntry) },
  addSteps: {
    method: 'POST',
    path: `${W}/wftask/`,
    query: z.object({ order: integer.min(0).optional() }),
    body: z.array(requests.stepCreate),
    response: z.array(step),
    status: 201
  },
  getStep: { method: 'GET', path: `${W}/wftask/{step_id}/`, response: step },
  updateStep: {
    method: 'PATCH',
    path: `${W}/wftask/{step_id}/`,
    // The engine answers 412 unless the step has this fingerprint. fractal-server ignores it.
    query: z.object({ expected: z.string().optional() }),
    body: requests.stepUpdate,
    response: step
  },
  deleteStep: { method: 'DELETE', path: `${W}/wftask/{step_id}/`, status: 204 },
  listNewerVersions: {
    method: 'GET',
    path: `${W}/version-update-candidates/`,
    response: z.array(z.array(z.object({ task_id: z.number(), version: z.string() })))
  },
  replaceTask: {
    method: 'POST',
    path: `${W}/wftask/replace-task/`,
    query: z.object({ workflow_task_id: integer, task_id: integer }),
    body: requests.taskReplacement,
    response: step,
    status: 201
  }
} as const satisfies Record<string, Endpoint>;
