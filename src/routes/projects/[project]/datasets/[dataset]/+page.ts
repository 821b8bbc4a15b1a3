import { api } from '$lib/client/browser';
import type { PageLoad } from './$types';
import { filtersIn } from './filters';

export const load: PageLoad = async ({ params, url: { searchParams } }) => {
  const ids = { project_id: Number(params.project), dataset_id: Number(params.dataset) };
  const paging = { page: Number(searchParams.get('page') ?? 1), page_size: 50 };
  const [dataset, images] = await Promise.all([
    api.getDataset(ids),
    api.queryImages({ ...ids, ...paging, body: filtersIn(searchParams) })
  ]);
  return { dataset, images };
};
