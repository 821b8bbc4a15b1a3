import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import { listedImage } from '../images';
import { dataset, datasetExport, datasetSummary, imagePage, pageOf } from '../replies';
import * as requests from '../requests';
import { D, flag, P, paging, text } from './parts';

export default {
  searchDatasets: {
    method: 'GET',
    path: '/api/v2/dataset/',
    access: 'reader',
    query: paging.extend({ project_name: text, dataset_name: text, only_owned: flag }),
    response: pageOf(datasetSummary)
  },
  listDatasets: { method: 'GET', path: `${P}/dataset/`, access: 'r', response: z.array(dataset) },
  createDataset: {
    method: 'POST',
    path: `${P}/dataset/`,
    access: 'rw',
    body: requests.datasetCreate,
    response: dataset,
    status: 201
  },
  importDataset: {
    method: 'POST',
    path: `${P}/dataset/import/`,
    access: 'rw',
    body: requests.datasetImport,
    response: dataset,
    status: 201
  },
  getDataset: { method: 'GET', path: `${D}/`, access: 'r', response: dataset },
  updateDataset: {
    method: 'PATCH',
    path: `${D}/`,
    access: 'rw',
    body: requests.datasetUpdate,
    response: dataset
  },
  deleteDataset: { method: 'DELETE', path: `${D}/`, access: 'rw', status: 204 },
  exportDataset: { method: 'GET', path: `${D}/export/`, access: 'r', response: datasetExport },
  starDataset: { method: 'POST', path: `${D}/star/`, access: 'rw' },
  unstarDataset: { method: 'POST', path: `${D}/unstar/`, access: 'rw' },
  queryImages: {
    method: 'POST',
    path: `${D}/images/query/`,
    access: 'r',
    query: paging,
    body: requests.imageQuery.prefault({}),
    response: imagePage
  },
  addImage: {
    method: 'POST',
    path: `${D}/images/`,
    access: 'rw',
    body: requests.imageCreate,
    status: 201
  },
  updateImage: {
    method: 'PATCH',
    path: `${D}/images/`,
    access: 'rw',
    body: requests.imageUpdate,
    response: listedImage
  },
  removeImage: {
    method: 'DELETE',
    path: `${D}/images/`,
    access: 'rw',
    query: z.object({ zarr_url: z.string() }),
    status: 204
  }
} as const satisfies Record<string, Endpoint>;
