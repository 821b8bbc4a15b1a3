import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import * as requests from '../requests';
import { listedImage } from '../images';
import { dataset, datasetExport, datasetSummary, imagePage, pageOf } from '../resources';
import { D, flag, P, paging, text } from './parts';

export default {
  searchDatasets: {
    method: 'GET',
    path: '/api/v2/dataset/',
    query: paging.extend({ project_name: text, dataset_name: text, only_owned: flag }),
    response: pageOf(datasetSummary)
  },
  listDatasets: { method: 'GET', path: `${P}/dataset/`, response: z.array(dataset) },
  createDataset: {
    method: 'POST',
    path: `${P}/dataset/`,
    body: requests.datasetCreate,
    response: dataset,
    status: 201
  },
  importDataset: {
    method: 'POST',
    path: `${P}/dataset/import/`,
    body: requests.datasetImport,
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
  exportDataset: { method: 'GET', path: `${D}/export/`, response: datasetExport },
  starDataset: { method: 'POST', path: `${D}/star/` },
  unstarDataset: { method: 'POST', path: `${D}/unstar/` },
  queryImages: {
    method: 'POST',
    path: `${D}/images/query/`,
    query: paging,
    body: requests.imageQuery.prefault({}),
    response: imagePage
  },
  addImage: { method: 'POST', path: `${D}/images/`, body: requests.imageCreate, status: 201 },
  updateImage: {
    method: 'PATCH',
    path: `${D}/images/`,
    body: requests.imageUpdate,
    response: listedImage
  },
  removeImage: {
    method: 'DELETE',
    path: `${D}/images/`,
    query: z.object({ zarr_url: z.string() }),
    status: 204
  }
} as const satisfies Record<string, Endpoint>;
