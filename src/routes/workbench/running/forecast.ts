import {
  filterImages,
  type AttributeFilters,
  type ListedImage,
  type TypeFilters
} from '$lib/contract/images';
import { isConverter, type TaskType } from '$lib/contract/manifest';
import { countOf } from '$lib/contract/text';
import { inputTypesOf, typeFlow } from '$lib/contract/type-flow';

export interface PlannedStep {
  id: number;
  type_filters: TypeFilters;
  task: { type: TaskType; input_types: TypeFilters; output_types: TypeFilters };
}

/** The steps from `first` to `last`, counted from 0, on the images with these attributes. */
export interface RunPlan {
  first: number;
  last: number;
  attributes: AttributeFilters;
}

/** One that is yet to be made has the address of the image that it will come from. */
export type ExpectedImage = ListedImage & { isExpected?: boolean };

export interface Forecast {
  /** Undefined for a converter, which takes no images. */
  gets?: TypeFilters;
  makes: TypeFilters;
  /** Undefined if the step takes none, is skipped, or waits for a first conversion. */
  images?: ExpectedImage[];
  isSkipped: boolean;
}

/** The images after a step that sets `types` on `selected`, be it in place or on copies. */
function after(
  images: ExpectedImage[],
  selected: ExpectedImage[],
  types: TypeFilters
): ExpectedImage[] {
  const having = filterImages(images, types);
  const [done, origins] = [new Set(having), new Set(having.map(({ origin }) => origin))];
  const pending = selected.filter(
    (image) => !done.has(image) && (image.isExpected || !origins.has(image.zarr_url))
  );
  return [
    ...images,
    ...pending.map((image) => ({ ...image, types: { ...image.types, ...types }, isExpected: true }))
  ];
}

/** Which images each step would get. A converter is taken to make again what the dataset already has. */
export function forecast(
  steps: PlannedStep[],
  listed: ListedImage[],
  { first, last, attributes }: RunPlan
): Forecast[] {
  let images: ExpectedImage[] = listed;
  let isUnknown = false;
  return typeFlow(steps).map(({ current_type_filters }, index) => {
    const { type, output_types: makes } = steps[index].task;
    const isSkipped = index < first || index > last;
    if (isConverter(type)) {
      isUnknown ||= !isSkipped && listed.length === 0;
      return { makes, isSkipped };
    }
    const gets = { ...current_type_filters, ...inputTypesOf(steps[index]) };
    if (isSkipped || isUnknown) return { gets, makes, isSkipped };
    const selected = filterImages(images, gets, attributes);
    images = after(images, selected, makes);
    return { gets, makes, isSkipped, images: selected };
  });
}

export function describeCount({ gets, images, isSkipped }: Forecast): string {
  if (isSkipped) return 'Skipped';
  if (!gets) return 'All files';
  return images ? countOf(images.length, 'image') : 'Not known yet';
}
