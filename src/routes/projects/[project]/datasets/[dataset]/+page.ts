import { api } from '$lib/client/browser';
import { plateLocation } from '$lib/contract/images';
import type { PageLoad } from './$types';
import { filtersIn } from './filters';

export const load: PageLoad = async ({ params, url: { searchParams } }) => {
  const ids = { project_id: Number(params.project), dataset_id: Number(params.dataset) };
  const query = { ...ids, body: filtersIn(searchParams) };
  const [dataset, images, all] = await Promise.all([
    api.getDataset(ids),
    api.queryImages({ ...query, page: Number(searchParams.get('page') ?? 1), page_size: 50 }),
    api.queryImages(query)
  ]);
  // The map shows every well that matches, and not only those on this page of the list.
  const wells = all.items.flatMap(({ zarr_url }) => plateLocation(zarr_url) ?? []);
  return { dataset, images, wells };
};
