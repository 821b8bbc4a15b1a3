import { z } from 'zod';
import type { Endpoint } from './endpoint';
import { capabilities, stepProgress } from './extensions';
import { imageFilters } from './images';
import * as requests from './requests';
import {
  dataset,
  imagePage,
  job,
  latestJob,
  project,
  run,
  status,
  step,
  task,
  taskGroup,
  unitPage,
  user,
  workflow,
  workflowExport
} from './resources';
import { template, templateCreate, templateFile, templatePage } from './templates';
import { typeFlowEntry } from './type-flow';

const P = '/api/v2/project/{project_id}';
const D = `${P}/dataset/{dataset_id}` as const;
const W = `${P}/workflow/{workflow_id}` as const;
const T = '/api/v2/workflow-template';

const integer = z.coerce.number().int();
const flag = z.stringbool().optional();
const paging = z.object({ page: integer.min(1).optional(), page_size: integer.min(1).optional() });
const withLog = z.object({ log: flag });
const workflowOnDataset = z.object({ workflow_id: integer, dataset_id: integer });
const stepOnDataset = z.object({ workflowtask_id: integer, dataset_id: integer });

export const endpoints = {
  alive: {
    method: 'GET',
    path: '/api/alive/',
    isPublic: true,
    response: z.object({ alive: z.boolean(), version: z.string() })
  },
  signIn: {
    method: 'POST',
    path: '/auth/token/login/',
    isPublic: true,
    isForm: true,
    body: requests.signIn,
    response: z.object({ access_token: z.string(), token_type: z.string() })
  },
  signOut: { method: 'POST', path: '/auth/token/logout/', status: 204 },
  currentUser: {
    method: 'GET',
    path: '/auth/current-user/',
    query: z.object({ group_ids_names: flag }),
    response: user
  },
  viewerPaths: {
    method: 'GET',
    path: '/auth/current-user/allowed-viewer-paths/',
    response: z.array(z.string())
  },

  listProjects: {
    method: 'GET',
    path: '/api/v2/project/',
    query: z.object({ is_owner: flag }),
    response: z.array(project)
  },
  createProject: {
    method: 'POST',
    path: '/api/v2/project/',
    body: requests.projectCreate,
    response: project,
    status: 201
  },
  getProject: { method: 'GET', path: `${P}/`, response: project },
  updateProject: {
    method: 'PATCH',
    path: `${P}/`,
    body: requests.projectUpdate,
    response: project
  },
  deleteProject: { method: 'DELETE', path: `${P}/`, status: 204 },

  listDatasets: { method: 'GET', path: `${P}/dataset/`, response: z.array(dataset) },
  createDataset: {
    method: 'POST',
    path: `${P}/dataset/`,
    body: requests.datasetCreate,
    response: dataset,
    status: 201
  },
  getDataset: { method: 'GET', path: `${D}/`, response: dataset },
  updateDataset: {
    method: 'PATCH',
    path: `${D}/`,
    body: requests.datasetUpdate,
    response: dataset
  },
  deleteDataset: { method: 'DELETE', path: `${D}/`, status: 204 },
  queryImages: {
    method: 'POST',
    path: `${D}/images/query/`,
    query: paging,
    body: requests.imageQuery.prefault({}),
    response: imagePage
  },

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
  },

  listTemplates: { method: 'GET', path: `${T}/`, query: paging, response: templatePage },
  createTemplate: {
    method: 'POST',
    path: `${T}/`,
    query: z.object({ workflow_id: integer }),
    body: templateCreate,
    response: template,
    status: 201
  },
  importTemplate: {
    method: 'POST',
    path: `${T}/import/`,
    body: templateFile,
    response: template,
    status: 201
  },
  getTemplate: { method: 'GET', path: `${T}/{template_id}/`, response: template },
  exportTemplate: { method: 'GET', path: `${T}/{template_id}/export/`, response: templateFile },
  deleteTemplate: { method: 'DELETE', path: `${T}/{template_id}/`, status: 204 },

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
  getJob: {
    method: 'GET',
    path: `${P}/job/{job_id}/`,
    query: z.object({ show_tmp_logs: flag }),
    response: job
  },
  stopJob: { method: 'GET', path: `${P}/job/{job_id}/stop/`, status: 202 },
  getLatestJob: {
    method: 'GET',
    path: `${P}/latest-job/`,
    query: workflowOnDataset,
    response: latestJob
  },

  queryImageStatus: {
    method: 'POST',
    path: `${P}/status/images/`,
    query: stepOnDataset.extend({ ...paging.shape, include_warnings: flag }),
    body: imageFilters.prefault({}),
    response: imagePage
  },
  getImageLog: {
    method: 'POST',
    path: `${P}/status/image-log/`,
    body: requests.imageLogRequest,
    response: z.string()
  },
  listRuns: {
    method: 'GET',
    path: `${P}/status/run/`,
    query: stepOnDataset,
    response: z.array(run)
  },
  listUnits: {
    method: 'GET',
    path: `${P}/status/run/{run_id}/units/`,
    query: stepOnDataset.extend({ ...paging.shape, unit_status: status.optional() }),
    response: unitPage
  },
  getUnitLog: {
    method: 'GET',
    path: `${P}/status/unit-log/`,
    query: stepOnDataset.extend({ history_run_id: integer, history_unit_id: integer }),
    response: z.string()
  },

  listTaskGroups: {
    method: 'GET',
    path: '/api/v2/task-group/',
    query: z.object({ only_active: flag, only_owner: flag }),
    response: z.array(z.tuple([z.string(), z.array(taskGroup)]))
  },
  getTask: { method: 'GET', path: '/api/v2/task/{task_id}/', response: task },
  collectCustom: {
    method: 'POST',
    path: '/api/v2/task/collect/custom/',
    body: requests.customPackage,
    response: z.array(task),
    status: 201
  },

  // Only the engine has the routes below.
  getCapabilities: {
    method: 'GET',
    path: '/api/platework/capabilities/',
    isPublic: true,
    response: capabilities
  },
  getProgress: {
    method: 'GET',
    path: '/api/platework/project/{project_id}/progress/',
    query: workflowOnDataset,
    response: z.record(z.string(), stepProgress)
  },
  listJobRuns: {
    method: 'GET',
    path: '/api/platework/project/{project_id}/job/{job_id}/runs/',
    response: z.array(run)
  },
  makeExample: {
    method: 'POST',
    path: '/api/platework/example/',
    response: requests.workflowImport
  }
} as const satisfies Record<string, Endpoint>;

export type Endpoints = typeof endpoints;
export type EndpointName = keyof Endpoints;
