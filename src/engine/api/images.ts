import { and, eq } from 'drizzle-orm';
import { filterChoices, filterImages, isBelow, type ListedImage } from '$lib/contract/images';
import { isConverter } from '$lib/contract/manifest';
import { changeImages, imageListOf } from '../db/image-lists';
import { imageStatusesOf } from '../db/image-statuses';
import { stepsOf } from '../db/queries';
import { images, type DatasetRow } from '../db/schema';
import type { Context, Handlers } from './context';
import { findDataset, findStep } from './lookups';
import { pageOf } from './paging';
import { conflict, found } from './refusal';

const imageAt = ({ db }: Context, { id }: DatasetRow, url: string): ListedImage | undefined =>
  db
    .select()
    .from(images)
    .where(and(eq(images.dataset_id, id), eq(images.zarr_url, url)))
    .get();

export function addImages({ db }: Context, dataset: DatasetRow, added: ListedImage[]): void {
  const seen = new Set<string>();
  for (const { zarr_url } of added) {
    if (!isBelow(zarr_url, dataset.zarr_dir))
      conflict(`${zarr_url} is not inside the dataset's folder ${dataset.zarr_dir}.`);
    if (seen.has(zarr_url)) conflict(`The dataset already lists ${zarr_url}.`);
    seen.add(zarr_url);
  }
  changeImages(db, dataset.id, { updated: added, removed: [] });
}

export const imageHandlers = {
  queryImages(context, call) {
    const { zarr_url, type_filters, attribute_filters } = call.body;
    const { all, byUrl, choices } = imageListOf(context.db, findDataset(context, call).id);
    const named = zarr_url ? [byUrl.get(zarr_url) ?? []].flat() : all;
    return {
      ...pageOf(filterImages(named, type_filters, attribute_filters), call, 'last page'),
      ...choices
    };
  },

  addImage(context, call) {
    const [dataset, { zarr_url }] = [findDataset(context, call), call.body];
    if (imageAt(context, dataset, zarr_url)) conflict(`The dataset already lists ${zarr_url}.`);
    addImages(context, dataset, [call.body]);
  },

  updateImage(context, call) {
    const [dataset, { zarr_url, attributes, types }] = [findDataset(context, call), call.body];
    const before = found(imageAt(context, dataset, zarr_url), 'The image');
    const image = {
      ...before,
      attributes: attributes ?? before.attributes,
      types: types ?? before.types
    };
    changeImages(context.db, dataset.id, { updated: [image], removed: [] });
    return image;
  },

  removeImage(context, call) {
    const dataset = findDataset(context, call);
    const { zarr_url } = found(imageAt(context, dataset, call.zarr_url), 'The image');
    changeImages(context.db, dataset.id, { updated: [], removed: [zarr_url] });
  },

  listMixedTypes(context, call) {
    const [{ id }, { db }] = [findDataset(context, call), context];
    const step = findStep(context, { ...call, step_id: call.workflowtask_id });
    const chosen = imageStatusesOf(db, step.id, id).filter(
      imageListOf(db, id).all,
      call.body.type_filters,
      call.body.attribute_filters
    );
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
    const statuses = imageStatusesOf(db, previous.id, id);
    return filterImages(
      imageListOf(db, id).all,
      call.body.type_filters,
      call.body.attribute_filters
    )
      .filter((image) => statuses.statusOf(image) !== 'done')
      .map(({ zarr_url }) => zarr_url);
  }
} satisfies Partial<Handlers>;
