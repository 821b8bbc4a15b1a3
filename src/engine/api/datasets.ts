import { posix, resolve } from 'node:path';
import { desc, eq } from 'drizzle-orm';
import type { Dataset } from '$lib/contract/resources';
import { isS3, quoteAll, slugify } from '$lib/contract/text';
import { atomically } from '../db/database';
import { imagesOf } from '../db/queries';
import { datasets } from '../db/schema';
import { isInside } from '../real-path';
import { OWNER_EMAIL, type Context, type Handlers } from './context';
import { insertImage } from './images';
import { findDataset, findProject, hasChanges, requireIdle, setStar } from './lookups';
import { pageOf } from './paging';
import { conflict, Refusal } from './refusal';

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
      .orderBy(desc(datasets.is_starred), datasets.name, datasets.id)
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
      const parent = project_dir ?? projectDirs[0];
      const zarr_dir = isS3(parent)
        ? `s3://${posix.join(parent.slice('s3://'.length), subfolder, '.')}`
        : resolve(parent, subfolder);
      if (!isInside(zarr_dir, projectDirs)) {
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

  starDataset: (context, call) => setStar(context, datasets, findDataset(context, call), true),
  unstarDataset: (context, call) => setStar(context, datasets, findDataset(context, call), false),

  deleteDataset(context, call) {
    const { id } = findDataset(context, call);
    requireIdle(context, 'dataset_id', id, 'delete the dataset');
    context.db.delete(datasets).where(eq(datasets.id, id)).run();
  },

  exportDataset(context, call) {
    const dataset = findDataset(context, call);
    return { ...dataset, images: imagesOf(context.db, dataset.id) };
  },

  importDataset(context, { project_id, body: { images, ...details } }) {
    const { db, projectDirs } = context;
    const project = findProject(context, { project_id });
    if (!isInside(details.zarr_dir, projectDirs))
      conflict(
        `${details.zarr_dir} is not inside ${quoteAll(projectDirs)}. Start Platework with --allow and that folder.`
      );
    return atomically(db, () => {
      const dataset = db
        .insert(datasets)
        .values({ ...details, project_id })
        .returning()
        .get();
      for (const image of images) insertImage(context, dataset, image);
      return { ...dataset, project };
    });
  },

  searchDatasets(context, call) {
    const holds = (name: string, part = ''): boolean =>
      name.toLowerCase().includes(part.toLowerCase());
    const { items, ...page } = pageOf(
      context.db
        .select()
        .from(datasets)
        .orderBy(desc(datasets.is_starred), desc(datasets.id))
        .all()
        .map((row) => ({ ...row, project: findProject(context, row) }))
        .filter(
          ({ name, project }) =>
            holds(name, call.dataset_name) && holds(project.name, call.project_name)
        ),
      call
    );
    const counted = items.map((row) => ({
      ...row,
      owner_email: OWNER_EMAIL,
      image_count: imagesOf(context.db, row.id).length
    }));
    return { ...page, items: counted };
  }
} satisfies Partial<Handlers>;
