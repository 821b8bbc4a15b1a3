import {
  filterImages,
  plateLocation,
  type ListedImage,
  type TypeFilters
} from '$lib/contract/images';

/** The plates, and the images outside any plate, in the order in which they were made. */
export function storesOf(images: ListedImage[]): string[] {
  return [...new Set(images.map(({ zarr_url }) => plateLocation(zarr_url)?.plate ?? zarr_url))];
}

/**
 * The store that shows what a step did: one with the types that it leaves behind, and among those
 * the one that `made` is in. A step that asks for no types gets images that were derived from nothing.
 */
export function storeFor(
  images: ListedImage[],
  types: TypeFilters,
  made: string | undefined
): string | undefined {
  const matching =
    Object.keys(types).length > 0
      ? filterImages(images, types)
      : images.filter(({ origin }) => !origin);
  const [preferred] = storesOf(matching.filter(({ zarr_url }) => zarr_url === made));
  return preferred ?? storesOf(matching).at(-1) ?? storesOf(images).at(-1);
}
