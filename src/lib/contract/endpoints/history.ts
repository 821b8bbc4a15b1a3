import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import { imageFilters } from '../images';
import { imagePage, run, status, unitPage } from '../replies';
import * as requests from '../requests';
import { flag, integer, P, paging, stepOnDataset } from './parts';

export default {
  queryImageStatus: {
    method: 'POST',
    path: `${P}/status/images/`,
    access: 'r',
    query: stepOnDataset.extend({ ...paging.shape, include_warnings: flag }),
    body: imageFilters.prefault({}),
    response: imagePage
  },
  getImageLog: {
    method: 'POST',
    path: `${P}/status/image-log/`,
    access: 'r',
    body: requests.imageLogRequest,
    response: z.string()
  },
  listRuns: {
    method: 'GET',
    path: `${P}/status/run/`,
    access: 'r',
    query: stepOnDataset,
    response: z.array(run)
  },
  listUnits: {
    method: 'GET',
    path: `${P}/status/run/{run_id}/units/`,
    access: 'r',
    query: stepOnDataset.extend({ ...paging.shape, unit_status: status.optional() }),
    response: unitPage
  },
  getUnitLog: {
    method: 'GET',
    path: `${P}/status/unit-log/`,
    access: 'r',
    query: stepOnDataset.extend({ history_run_id: integer, history_unit_id: integer }),
    response: z.string()
  }
} as const satisfies Record<string, Endpoint>;
