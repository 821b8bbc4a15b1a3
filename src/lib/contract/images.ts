import { z } from 'zod';

export const zarrUrl = z
  .string()
  .trim()
  .regex(/^(\/|s3:\/\/|[A-Za-z]:[\\/])/, "URLs must begin with '/' or 's3://'.")
  .refine((url) => !url.split(/[\\/]/).includes('..'), "URLs must not contain '..'.")
  .transform((url) => url.replace(/(?<=.)\/+$/, ''));

export const attributeValue = z.union([z.string(), z.number(), z.boolean()]);
export const typeFilters = z.record(z.string(), z.boolean());

export const attributeFilters = z.record(
  z.string(),
  z
    .array(attributeValue)
    .min(1, 'An attribute filter needs at least one value.')
    .refine(
      (values) => values.every((value) => typeof value === typeof values[0]),
      'The values of an attribute filter must be of one type.'
    )
);

export const imageFilters = z.object({
  type_filters: typeFilters.default({}),
  attribute_filters: attributeFilters.default({})
});

export const listedImage = z.object({
  zarr_url: z.string(),
  origin: z.string().nullable(),
  attributes: z.record(z.string(), attributeValue),
  types: typeFilters
});

export type AttributeValue = z.infer<typeof attributeValue>;
export type TypeFilters = z.infer<typeof typeFilters>;
export type AttributeFilters = z.infer<typeof attributeFilters>;
export type ListedImage = z.infer<typeof listedImage>;

/** The attribute under which an image's status at one step is reported and filtered. */
export const STATUS_ATTRIBUTE = '__wftask_dataset_image_status__';

/** A type that an image lacks counts as false. Attributes match on every key, by any of its values. */
export function filterImages<T extends ListedImage>(
  images: T[],
  types: TypeFilters,
  attributes: AttributeFilters = {}
): T[] {
  let matches = [...images];
  for (const [name, values] of Object.entries(attributes)) {
    const wanted = new Set(values);
    matches = matches.filter((image) => wanted.has(image.attributes[name]));
  }
  for (const [name, value] of Object.entries(types))
    matches = matches.filter((image) => (image.types[name] === true) === value);
  return matches;
}

/** Every attribute value and type name that occurs, for offering filters. */
export function filterChoices(images: ListedImage[]): {
  attributes: Record<string, AttributeValue[]>;
  types: string[];
} {
  const attributes = new Map<string, Set<AttributeValue>>();
  const types = new Set<string>();
  for (const image of images) {
    for (const name in image.types) types.add(name);
    for (const name in image.attributes) {
      if (!attributes.has(name)) attributes.set(name, new Set());
      attributes.get(name)?.add(image.attributes[name]);
    }
  }
  const sorted = [...attributes].map(([name, values]) => [
    name,
    [...values].sort((a, b) => Number(a > b) - Number(a < b))
  ]);
  return { attributes: Object.fromEntries(sorted), types: [...types] };
}

/** The plate and well that hold an image, going by its URL, which ends in `plate.zarr/B/03/0`. */
export function plateLocation(
  url: string
): { plate: string; well: string; path: string } | undefined {
  const [, plate, row, column] = /^(.*\.zarr)\/([^/]+)\/([^/]+)\/[^/]+$/.exec(url) ?? [];
  return plate ? { plate, well: row + column, path: `${row}/${column}` } : undefined;
}

/** What to call an image in a message. */
export function imageName(url: string): string {
  const well = plateLocation(url)?.well;
  return well ? `Well ${well}` : url.slice(url.lastIndexOf('/') + 1);
}

/** A few images by name, and the number of the others. */
export function nameImages(urls: string[]): string {
  const names = [...new Set(urls.map(imageName))];
  const unnamed = names.splice(5).length;
  const list = names.join(', ').replaceAll(', Well ', ', ');
  const named = names.length > 1 ? list.replace(/^Well /, 'Wells ') : list;
  return unnamed > 0 ? `${named} and ${unnamed} more` : named;
}

/** By the text alone. `/data/out2` is not below `/data/out`. */
export function isBelow(url: string, folder: string): boolean {
  return ['/', '\\'].some((slash) => url.startsWith(folder + slash));
}
