import { resolve } from 'node:path';
import { eq } from 'drizzle-orm';
import { filterChoices, filterImages } from '$lib/contract/images';
import type { Dataset } from '$lib/contract/resources';
import { quoteAll, slugify } from '$lib/contract/text';
import { atomically } from '../db/database';
import { imagesOf } from '../db/queries';
import { datasets } from '../db/schema';
import { isInside } from '../real-path';
import type { Context, Handlers } from './context';
import { findDataset, findProject, hasChanges, requireIdle } from './lookups';
import { pageOf } from './paging';
import { Refusal } from './refusal';

function getDataset(context: Context, ids: { project_id: number; dataset_id: number }): Dataset {
  return { ...findDataset(context, ids), project: findProject(context, ids) };
}

export const datasetHandlers = {
  listDatasets(context, call) {
    const project = findProject(context, call);
    const rows = context.db
      .select()
      .from(datasets)
      .where(eq(datasets.project_id, project.id))
      .all();
    return rows.map((row) => ({ ...row, project }));
  },

  createDataset(context, { project_id, body: { name, project_dir, zarr_subfolder } }) {
    const { db, projectDirs } = context;
    const project = findProject(context, { project_id });
    return atomically(db, () => {
      const { id } = db
        .insert(datasets)
        .values({ name, project_id, zarr_dir: '' })
        .returning()
        .get();
      const subfolder =
        zarr_subfolder ?? `fractal/${project_id}_${slugify(project.name)}/${id}_${slugify(name)}`;
      const zarr_dir = resolve(project_dir ?? projectDirs[0], subfolder);
      if (project_dir?.startsWith('s3:') || !isInside(zarr_dir, projectDirs)) {
        throw new Refusal(
          403,
          `Platework may not write to ${project_dir}. Choose a folder inside ${quoteAll(projectDirs)}, or start Platework with --allow.`
        );
      }
      db.update(datasets).set({ zarr_dir }).where(eq(datasets.id, id)).run();
      return getDataset(context, { project_id, dataset_id: id });
    });
  },

  getDataset,

  updateDataset(context, call) {
    const { id } = findDataset(context, call);
    if (hasChanges(call.body))
      context.db.update(datasets).set(call.body).where(eq(datasets.id, id)).run();
    return getDataset(context, call);
  },

  deleteDataset(context, call) {
    const { id } = findDataset(context, call);
    requireIdle(context, 'dataset_id', id, 'delete the dataset');
    context.db.delete(datasets).where(eq(datasets.id, id)).run();
  },

  queryImages(context, call) {
    const { zarr_url, type_filters, attribute_filters } = call.body;
    const all = imagesOf(context.db, findDataset(context, call).id);
    const named = zarr_url ? all.filter((image) => image.zarr_url === zarr_url) : all;
    const matches = filterImages(named, type_filters, attribute_filters);
    return { ...pageOf(matches, call, 'last page'), ...filterChoices(all) };
  }
} satisfies Partial<Handlers>;
