import { posix, resolve } from 'node:path';
import { count, desc, eq, inArray } from 'drizzle-orm';
import type { Dataset } from '$lib/contract/replies';
import { isInside } from '$lib/disk/real-path';
import { slugify } from '$lib/text/names';
import { isS3 } from '$lib/text/paths';
import { quoteAll } from '$lib/text/wording';
import { projectDirsOf } from '../accounts/folders';
import { standingsOf, userOf } from '../accounts/standing';
import { atomically } from '../db/database';
import { imageListOf } from '../db/image-lists';
import { datasets, images, OWNER_ID, projects } from '../db/schema';
import type { Context, Handlers } from './context';
import { addImages } from './images';
import { findDataset, findProject, hasChanges, requireIdle, setStar } from './lookups';
import { pageOf } from './paging';
import { conflict, forbid } from './refusal';

const adviceFor = (context: Context): string =>
  `Choose a folder inside ${quoteAll(projectDirsOf(context, context.user))}, or ${context.user.id === OWNER_ID ? 'start Platework with --allow' : 'ask an administrator to add it'}.`;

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
    const { db, user } = context;
    const projectDirs = projectDirsOf(context, user);
    const project = findProject(context, { project_id });
    return atomically(db, () => {
      const { id } = db
        .insert(datasets)
        .values({ name, project_id, user_id: user.id, zarr_dir: '' })
        .returning()
        .get();
      const subfolder =
        zarr_subfolder ?? `fractal/${project_id}_${slugify(project.name)}/${id}_${slugify(name)}`;
      const parent = project_dir ?? projectDirs[0];
      const zarr_dir = isS3(parent)
        ? `s3://${posix.join(parent.slice('s3://'.length), subfolder, '.')}`
        : resolve(parent, subfolder);
      if (!isInside(zarr_dir, projectDirs))
        forbid(`Platework may not write to ${zarr_dir}. ${adviceFor(context)}`);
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
    return { ...dataset, images: imageListOf(context.db, dataset.id).all };
  },

  importDataset(context, { project_id, body }) {
    const { db, user } = context;
    const [project, { name, zarr_dir }] = [findProject(context, { project_id }), body];
    if (!isInside(zarr_dir, projectDirsOf(context, user)))
      conflict(`Platework may not write to ${zarr_dir}. ${adviceFor(context)}`);
    return atomically(db, () => {
      const dataset = db
        .insert(datasets)
        .values({ name, zarr_dir, project_id, user_id: user.id })
        .returning()
        .get();
      addImages(context, dataset, body.images);
      return { ...dataset, project };
    });
  },

  searchDatasets({ db, user }, call) {
    const holds = (name: string, part = ''): boolean =>
      name.toLowerCase().includes(part.toLowerCase());
    const ids = [...standingsOf(db, user.id)].flatMap(([id, standing]) =>
      standing === 'owner' || !call.only_owned ? id : []
    );
    const { items, ...page } = pageOf(
      db
        .select({ dataset: datasets, project: projects })
        .from(datasets)
        .innerJoin(projects, eq(datasets.project_id, projects.id))
        .where(inArray(projects.id, ids))
        .orderBy(desc(datasets.is_starred), desc(datasets.id))
        .all()
        .filter(
          ({ dataset, project }) =>
            holds(dataset.name, call.dataset_name) && holds(project.name, call.project_name)
        ),
      call
    );
    const counted = items.map(({ dataset, project }) => ({
      ...dataset,
      project,
      owner_email: userOf(db, project.user_id).email,
      image_count: db
        .select({ all: count() })
        .from(images)
        .where(eq(images.dataset_id, dataset.id))
        .all()[0].all
    }));
    return { ...page, items: counted };
  }
} satisfies Partial<Handlers>;
