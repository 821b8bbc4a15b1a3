import { basename } from 'node:path';
import { isBelow, plateLocation, type ListedImage } from '$lib/contract/images';
import type { Rehearsal, RehearsedStep } from '$lib/contract/rehearsal';
import { storeAt } from '$lib/disk/open-store';
import type { KnownChannel } from '$lib/forms/offers';
import { bytesPerPixel, type PixelType } from '$lib/imaging/pixel-type';
import type { PerDimension } from '$lib/ngff/axes';
import { volumeOfLevel } from '$lib/ngff/chunked-volume';
import { Image } from '$lib/ngff/image';
import { product } from '$lib/zarr/array-metadata';
import { MosaicLayout } from '../../tasks/conversion/mosaic';
import { findTargets, type Request } from '../../tasks/conversion/targets';
import { linkStemOf, listImportable } from '../../tasks/import-ome-zarr';
import type { Outlook } from '../../tasks/protocol/outlook';
import { withSuffix } from '../../tasks/shared/sibling-image';
import { converterArguments, mayOpen } from '../steps';

export type PartKind = 'label' | 'table';

export interface Contents extends Record<PartKind, string[]> {
  channels: KnownChannel[];
  size: PerDimension;
  pixelType: PixelType;
}

/** An image of the dataset, or one that a step will add. It is read only when asked about. */
export interface Expected extends ListedImage {
  /** What is at its place now. */
  stored(): Promise<Image | undefined>;
  /** Before any step adds to it. Undefined if that is not known. */
  contents(): Promise<Contents | undefined>;
  /** What steps will have added, with the number of each step. */
  added: { kind: PartKind; name: string; step: number }[];
  /** A task from a package has had it, and may have added anything. */
  isUncertain?: boolean;
}

function once<T>(work: () => Promise<T>): () => Promise<T> {
  let started: Promise<T> | undefined;
  return () => (started ??= work());
}

export const bytesOf = ({ size, pixelType }: Contents): number =>
  product(Object.values(size)) * bytesPerPixel(pixelType);

/** `planned` is what a step will write there. Labels and tables that are there already may stay. */
export function expectImage(
  rehearsal: Rehearsal,
  listed: ListedImage,
  planned?: () => Promise<Contents | undefined>,
  location: string = listed.zarr_url
): Expected {
  const stored = once(async () =>
    mayOpen(rehearsal, location) ? Image.open(storeAt(location)).catch(() => undefined) : undefined
  );
  const contents = once(async (): Promise<Contents | undefined> => {
    const image = await stored();
    const own = image && {
      channels: image.channels,
      size: image.finest.size,
      pixelType: volumeOfLevel(image.finest).pixelType,
      label: await image.labelNames(),
      table: await image.tableNames()
    };
    const fresh = await planned?.();
    if (!planned || !fresh) return planned ? undefined : own;
    // Names that a user gave the channels survive a rerun.
    const all = <Key extends PartKind | 'channels'>(key: Key): Contents[Key] =>
      [...fresh[key], ...(own?.[key] ?? [])] as Contents[Key];
    return { ...fresh, channels: all('channels'), label: all('label'), table: all('table') };
  });
  return { ...listed, stored, contents: () => contents().catch(() => undefined), added: [] };
}

/** What a built-in converter will add. */
export async function convertedBy(step: RehearsedStep, rehearsal: Rehearsal): Promise<Expected[]> {
  const { zarrDir } = rehearsal;
  const args = converterArguments<Request | { path: string; add_region_tables: boolean }>(
    step,
    zarrDir
  );
  if ('sources' in args) {
    return (await findTargets(zarrDir, args)).targets.map(({ url, image, chosen, names }) => {
      const { size, pixelType, channels } = new MosaicLayout(image, chosen);
      const contents = {
        size,
        pixelType,
        channels: channels.map(({ wavelengthId }, index) => ({
          wavelengthId,
          index,
          label: String(names.get(wavelengthId))
        })),
        label: [],
        table: ['FOV_ROI_table', `${image.well ? 'well' : 'image'}_ROI_table`]
      };
      return expectImage(
        rehearsal,
        { zarr_url: url, origin: null, attributes: {}, types: { is_3D: size.z > 1 } },
        async () => contents
      );
    });
  }
  return (await listImportable(args.path, zarrDir, { warn() {} })).map(
    ({ store, inside, attributes, types }) => {
      const zarr_url =
        (isBelow(store, zarrDir) ? store : `${zarrDir}/${linkStemOf(store)}.zarr`) + inside;
      const image = expectImage(
        rehearsal,
        { zarr_url, origin: null, attributes, types },
        undefined,
        store + inside
      );
      const tables = args.add_region_tables ? ['image_ROI_table', 'grid_ROI_table'] : [];
      return {
        ...image,
        added: tables.map((name) => ({ kind: 'table' as const, name, step: -1 }))
      };
    }
  );
}

/** What a built-in task makes of an image, in a new plate. */
export function derivedFrom(
  origin: Expected,
  { suffix = '', dropsObjects }: Outlook,
  { task }: RehearsedStep,
  rehearsal: Rehearsal
): Expected {
  const store = plateLocation(origin.zarr_url)?.plate ?? origin.zarr_url;
  const zarr_url = withSuffix(store, suffix) + origin.zarr_url.slice(store.length);
  const { added, isUncertain, attributes } = origin;
  const planned = async (): Promise<Contents | undefined> => {
    const contents = await origin.contents();
    const size = contents && {
      ...contents.size,
      ...(task.output_types.is_3D === false && { z: 1 })
    };
    return contents && size && { ...contents, size, label: dropsObjects ? [] : contents.label };
  };
  const listed = {
    zarr_url,
    origin: origin.zarr_url,
    attributes,
    types: { ...origin.types, ...task.output_types }
  };
  return {
    ...expectImage(rehearsal, listed, planned),
    isUncertain,
    added: added.filter(({ kind }) => !dropsObjects || kind !== 'label')
  };
}

export const storeNameOf = ({ zarr_url }: ListedImage): string =>
  basename(plateLocation(zarr_url)?.plate ?? zarr_url);
