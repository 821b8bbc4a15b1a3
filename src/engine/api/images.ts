import { and, eq, type SQL } from 'drizzle-orm';
import {
  filterChoices,
  filterImages,
  isBelow,
  STATUS_ATTRIBUTE,
  type ListedImage
} from '$lib/contract/images';
import { isConverter } from '$lib/contract/manifest';
import { atomically } from '../db/database';
import { imagesOf, latestUnits, stepsOf, withStatus } from '../db/queries';
import { images, imageUnits, type DatasetRow } from '../db/schema';
import type { Context, Handlers } from './context';
import { findDataset, findStep, hasChanges } from './lookups';
import { pageOf } from './paging';
import { conflict, found } from './refusal';

const isImage = ({ id }: DatasetRow, url: string): SQL | undefined =>
  and(eq(images.dataset_id, id), eq(images.zarr_url, url));

function findImage({ db }: Context, dataset: DatasetRow, url: string): ListedImage {
  return found(db.select().from(images).where(isImage(dataset, url)).get(), 'The image');
}

export function insertImage({ db }: Context, dataset: DatasetRow, image: ListedImage): void {
  const { zarr_url } = image;
  if (!isBelow(zarr_url, dataset.zarr_dir))
    conflict(`${zarr_url} is not inside the dataset's folder ${dataset.zarr_dir}.`);
  if (db.select().from(images).where(isImage(dataset, zarr_url)).get())
    conflict(`The dataset already lists ${zarr_url}.`);
  db.insert(images)
    .values({ ...image, dataset_id: dataset.id })
    .run();
}

export const imageHandlers = {
  queryImages(context, call) {
    const { zarr_url, type_filters, attribute_filters } = call.body;
    const all = imagesOf(context.db, findDataset(context, call).id);
    const named = zarr_url ? all.filter((image) => image.zarr_url === zarr_url) : all;
    const matches = filterImages(named, type_filters, attribute_filters);
    return { ...pageOf(matches, call, 'last page'), ...filterChoices(all) };
  },

  addImage: (context, call) => insertImage(context, findDataset(context, call), call.body),

  updateImage(context, call) {
    const [dataset, { zarr_url, attributes, types }] = [findDataset(context, call), call.body];
    const changes = { attributes, types: types ?? undefined };
    if (hasChanges(changes))
      context.db.update(images).set(changes).where(isImage(dataset, zarr_url)).run();
    return findImage(context, dataset, zarr_url);
  },

  removeImage(context, call) {
    const [dataset, { db }] = [findDataset(context, call), context];
    const { zarr_url } = findImage(context, dataset, call.zarr_url);
    atomically(db, () => {
      db.delete(images).where(isImage(dataset, zarr_url)).run();
      db.delete(imageUnits)
        .where(and(eq(imageUnits.dataset_id, dataset.id), eq(imageUnits.zarr_url, zarr_url)))
        .run();
    });
  },

  listMixedTypes(context, call) {
    const [{ id }, { db }] = [findDataset(context, call), context];
    const all = withStatus(imagesOf(db, id), latestUnits(db, call.workflowtask_id, id));
    const chosen = filterImages(all, call.body.type_filters, call.body.attribute_filters);
    const isMixed = (name: string): boolean =>
      new Set(chosen.map(({ types }) => types[name] === true)).size > 1;
    return filterChoices(chosen).types.filter(isMixed).sort();
  },

  listUnprocessed(context, call) {
    const [{ id }, { db }] = [findDataset(context, call), context];
    const step = findStep(context, { ...call, step_id: call.workflowtask_id });
    const previous = stepsOf(db, step.workflow_id)[step.order - 1];
    // After a step that makes new images, their statuses say nothing about it.
    if (
      !previous ||
      isConverter(previous.task.type) ||
      Object.keys(previous.task.output_types).length > 0
    )
      return [];
    const chosen = filterImages(
      imagesOf(db, id),
      call.body.type_filters,
      call.body.attribute_filters
    );
    return withStatus(chosen, latestUnits(db, previous.id, id))
      .filter(({ attributes }) => attributes[STATUS_ATTRIBUTE] !== 'done')
      .map(({ zarr_url }) => zarr_url);
  }
} satisfies Partial<Handlers>;
