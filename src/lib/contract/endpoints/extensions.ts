import { z } from 'zod';
import { passwordChange, token, tokenCreate } from '../accounts';
import type { Endpoint } from '../endpoint';
import { capabilities, stepProgress } from '../extensions';
import { job, run } from '../replies';
import * as requests from '../requests';
import { workflowOnDataset } from './parts';

const JOB = '/api/platework/project/{project_id}/job/{job_id}';
const TOKENS = '/api/platework/token';

/** Only the engine has these. */
export default {
  getCapabilities: {
    method: 'GET',
    path: '/api/platework/capabilities/',
    access: 'public',
    response: capabilities
  },
  getOpenApi: {
    method: 'GET',
    path: '/openapi.json',
    access: 'public',
    response: z.record(z.string(), z.unknown())
  },
  getProgress: {
    method: 'GET',
    path: '/api/platework/project/{project_id}/progress/',
    access: 'r',
    query: workflowOnDataset,
    response: z.record(z.string(), stepProgress)
  },
  listJobRuns: {
    method: 'GET',
    path: `${JOB}/runs/`,
    access: 'r',
    response: z.array(run)
  },
  makeExample: {
    method: 'POST',
    path: '/api/platework/example/',
    access: 'user',
    response: requests.workflowImport
  },
  /** One message whenever the job's progress changes, until it ends. */
  followJob: { method: 'GET', path: `${JOB}/events/`, access: 'r', download: 'text/event-stream' },
  continueJob: {
    method: 'POST',
    path: `${JOB}/continue/`,
    access: 'rwx',
    response: job,
    status: 202
  },
  changePassword: {
    method: 'POST',
    path: '/api/platework/password/',
    access: 'user',
    body: passwordChange,
    status: 204
  },
  listTokens: { method: 'GET', path: `${TOKENS}/`, access: 'user', response: z.array(token) },
  createToken: {
    method: 'POST',
    path: `${TOKENS}/`,
    access: 'user',
    body: tokenCreate,
    response: token.extend({ access_token: z.string() }),
    status: 201
  },
  revokeToken: { method: 'DELETE', path: `${TOKENS}/{token_id}/`, access: 'user', status: 204 },
  revokeUserTokens: {
    method: 'DELETE',
    path: '/api/platework/user/{user_id}/token/',
    access: 'admin',
    status: 204
  }
} as const satisfies Record<string, Endpoint>;
