import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import * as requests from '../requests';
import { capabilities, stepProgress } from '../extensions';
import { run } from '../resources';
import { workflowOnDataset } from './parts';

/** Only the engine has these. */
export default {
  getCapabilities: {
    method: 'GET',
    path: '/api/platework/capabilities/',
    isPublic: true,
    response: capabilities
  },
  getOpenApi: {
    method: 'GET',
    path: '/openapi.json',
    isPublic: true,
    response: z.record(z.string(), z.unknown())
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
