import {
  filterImages,
  type AttributeFilters,
  type ListedImage,
  type TypeFilters
} from '$lib/contract/images';
import { isConverter, type TaskType } from '$lib/contract/manifest';
import { inputTypesOf, typeFlow } from '$lib/contract/type-flow';
import { countOf } from '$lib/text/wording';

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

/**
 * The images after a step that sets `types` on `selected`. A manifest does not say whether that happens
 * in place. A copy from an earlier run shows it, and a change of dimensions always needs one.
 */
function after(
  images: ExpectedImage[],
  selected: ExpectedImage[],
  types: TypeFilters
): ExpectedImage[] {
  if (Object.keys(types).length === 0) return images;
  const copies = new Map(filterImages(images, types).map((image) => [image.origin, image]));
  const result = new Map(images.map((image) => [image, image]));
  for (const image of selected) {
    const isCopied = 'is_3D' in types && types.is_3D !== (image.types.is_3D === true);
    const copy =
      (!image.isExpected && copies.get(image.zarr_url)) ||
      (isCopied && { ...image, origin: image.zarr_url, isExpected: true });
    const target = copy || image;
    result.set(target, { ...target, types: { ...image.types, ...types } });
  }
  return [...result.values()];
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
