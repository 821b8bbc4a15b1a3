import { basename, join } from 'node:path';
import type { ListedImage } from '$lib/contract/images';
import type { Rehearsal, RehearsedStep } from '$lib/contract/rehearsal';
import { digestOf, listFiles } from '$lib/disk/listing';
import { storeAt } from '$lib/disk/open-store';
import { volumeOfLevel } from '$lib/ngff/chunked-volume';
import { Image } from '$lib/ngff/image';
import { readTable } from '$lib/ngff/tables/read-table';
import type { Table } from '$lib/ngff/tables/table';
import type { Volume } from '$lib/ngff/volume';
import { layoutLike, levelShapes, type PyramidLayout } from '$lib/ngff/write/pyramid-writer';
import { shortName } from '$lib/text/paths';
import type { JsonObject } from '$lib/zarr/json';
import { channelsLike } from '../../tasks/analysis/derived-image';
import { listInPlate } from '../../tasks/conversion/convert-image';
import { fieldTables } from '../../tasks/conversion/field-tables';
import { layoutOf } from '../../tasks/conversion/image-plan';
import { Mosaic } from '../../tasks/conversion/mosaic';
import { findTargets, type Request, type Target } from '../../tasks/conversion/targets';
import { listImportable } from '../../tasks/import-ome-zarr';
import type { NewImage } from '../../tasks/shared/publish-image';
import { placeInPlate, registerLike } from '../../tasks/shared/sibling-image';
import { converterArguments, mayOpen } from '../steps';

export const FIELD_TABLE = 'FOV_ROI_table';

/** An image while it is open. */
export interface Opened {
  volume: Volume;
  layout: PyramidLayout;
  fields: Table | undefined;
  /** Changes when the image may have. */
  stamp: string;
  channels(): Promise<JsonObject[]>;
  /** One in a store has labels and tables. One in a source has only the tables that it would get. */
  parts: Image | NewImage['tables'];
  /** Lists a copy at `url` in its plate. */
  register(url: string): Promise<void>;
}

/** An image of the dataset, or one that a converter would add. Its `zarr_url` starts at the dataset's folder. */
export interface Original extends ListedImage {
  /** Of its well, or else its own. */
  name: string;
  use<T>(work: (opened: Opened) => Promise<T>): Promise<T>;
}

export function requireOpenable(rehearsal: Rehearsal, location: string): void {
  if (!mayOpen(rehearsal, location))
    throw new Error(
      `${location} is outside the folders that you may open, so it cannot be previewed.`
    );
}

export function storedOriginal(
  rehearsal: Rehearsal,
  listed: ListedImage,
  path: string = shortName(listed.zarr_url)
): Original {
  const { zarr_url: location, attributes } = listed;
  return {
    ...listed,
    zarr_url: path,
    origin: null,
    name: String(attributes.well ?? attributes.image ?? basename(path, '.zarr')),
    async use(work) {
      requireOpenable(rehearsal, location);
      const image = await Image.open(storeAt(location));
      const volume = volumeOfLevel(image.finest);
      return work({
        volume,
        layout: { ...layoutLike(image), levelCount: image.multiscale.levels.length },
        fields: (await image.tableNames()).includes(FIELD_TABLE)
          ? await readTable(await image.table(FIELD_TABLE))
          : undefined,
        stamp: digestOf([location, await listFiles(location)]),
        channels: async () => channelsLike(image, volume.pixelType),
        parts: image,
        async register(url) {
          const [place, plate] = [await placeInPlate(location), join(url, '../../..')];
          if (place) await registerLike(place, plate, basename(plate, '.zarr'));
        }
      });
    }
  };
}

function convertedOriginal(rehearsal: Rehearsal, target: Target, args: Request): Original {
  const { round, image, chosen, plate, url } = target;
  const zarr_url = url.slice(rehearsal.zarrDir.length + 1);
  const attributes: ListedImage['attributes'] = plate
    ? {
        plate: zarr_url.split('/')[0],
        well: image.name,
        ...(plate.multiplexed && { acquisition: plate.acquisition })
      }
    : { image: image.name };
  return {
    zarr_url,
    origin: null,
    attributes,
    types: { is_3D: chosen.some((c) => image.channels[c].size.z > 1) },
    name: image.name,
    use: (work) =>
      Mosaic.use(round.source, image, chosen, async (mosaic) => {
        requireOpenable(rehearsal, round.source.path);
        if (args.skip_bad_files) mosaic.onFault = () => {};
        const layout = layoutOf(mosaic, round.setting, args.storage);
        const tables = fieldTables(mosaic, layout.pixelSize);
        return work({
          volume: mosaic,
          layout: {
            ...layout,
            storage: undefined,
            levelCount: levelShapes(layout, mosaic.pixelType).length
          },
          fields: tables[0].table,
          stamp: digestOf([args, await mosaic.fingerprint()]),
          channels: () =>
            target
              .channels()
              .then((plan) => mosaic.channels.map(({ wavelengthId }) => plan[wavelengthId])),
          parts: tables,
          register: async (copy) =>
            void (plate && (await listInPlate(copy, round.source, mosaic, layout.format, plate)))
        });
      })
  };
}

/** The images that a built-in converter would add to the dataset. */
export async function originalsOf(step: RehearsedStep, rehearsal: Rehearsal): Promise<Original[]> {
  const { zarrDir } = rehearsal;
  const args = converterArguments<Request | { path: string }>(step, zarrDir);
  if ('sources' in args) {
    // What is in the dataset's folder is not in a preview's way.
    const { targets } = await findTargets(`${zarrDir}/.preview`, args);
    return targets.map((target) =>
      convertedOriginal({ ...rehearsal, zarrDir: `${zarrDir}/.preview` }, target, args)
    );
  }
  return (await listImportable(args.path, zarrDir, { warn() {} })).map(
    ({ store, inside, attributes, types }) =>
      storedOriginal(
        rehearsal,
        { zarr_url: store + inside, origin: null, attributes, types },
        basename(store) + inside
      )
  );
}
