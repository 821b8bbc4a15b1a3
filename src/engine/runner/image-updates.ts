import {
  isBelow,
  type AttributeValue,
  type ListedImage,
  type TypeFilters
} from '$lib/contract/images';
import type { TaskOutput } from '$lib/contract/task-protocol';
import type { ImageChanges } from '../db/image-lists';

interface StepContext {
  /** The dataset's whole list. */
  images: ListedImage[];
  /** The images that the step was given. */
  selected: ListedImage[];
  zarrDir: string;
  outputTypes: TypeFilters;
}

/** Drops entries that are equal as JSON, whatever the order of their keys. */
export function withoutTwins<T>(entries: T[]): T[] {
  const sortKeys = (_: string, value: unknown): unknown =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return [...new Map(entries.map((entry) => [JSON.stringify(entry, sortKeys), entry])).values()];
}

function merge(outputs: TaskOutput[], selected: ListedImage[]): TaskOutput {
  const updates = withoutTwins(outputs.flatMap((output) => output.image_list_updates));
  const removals = [...new Set(outputs.flatMap((output) => output.image_list_removals))];
  const seen = new Set<string>();
  for (const url of [...updates.map(({ zarr_url }) => zarr_url), ...removals]) {
    if (seen.has(url)) throw new Error(`The task gave conflicting reports about the image ${url}.`);
    seen.add(url);
  }
  if (outputs.length > 0 && seen.size === 0) {
    // A task that reports nothing has worked in place, so its images take on its output types.
    updates.push(...selected.map(({ zarr_url }) => ({ zarr_url, attributes: {}, types: {} })));
  }
  return { image_list_updates: updates, image_list_removals: removals };
}

/** Turns the outputs of a step's successful units into changes to the image list, by Fractal's rules. */
export function imageChanges(outputs: TaskOutput[], context: StepContext): ImageChanges {
  const { image_list_updates, image_list_removals } = merge(outputs, context.selected);
  const known = new Map(context.images.map((image) => [image.zarr_url, image]));

  const updated = image_list_updates.map(({ zarr_url, origin, attributes, types }) => {
    const existing = known.get(zarr_url);
    if (!existing && !isBelow(zarr_url, context.zarrDir)) {
      throw new Error(
        `The task reported the new image ${zarr_url}, which is not inside the dataset's folder ${context.zarrDir}.`
      );
    }
    const isOwnBase = existing && (!origin || origin === zarr_url);
    const base = isOwnBase ? existing : known.get(origin ?? '');
    const kept = Object.entries({ ...base?.attributes, ...attributes }).filter(
      (entry): entry is [string, AttributeValue] => entry[1] !== null
    );
    const image = {
      zarr_url,
      origin: isOwnBase ? existing.origin : (origin ?? null),
      attributes: Object.fromEntries(kept),
      types: { ...base?.types, ...types, ...context.outputTypes }
    };
    known.set(zarr_url, image);
    return image;
  });

  const unknown = image_list_removals.find((url) => !known.has(url));
  if (unknown)
    throw new Error(`The task removed the image ${unknown}, which the dataset does not list.`);
  return { updated, removed: image_list_removals };
}
