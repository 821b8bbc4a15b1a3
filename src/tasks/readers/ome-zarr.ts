import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { detailsOf, listFiles, stampOf } from '$lib/disk/listing';
import { openStore } from '$lib/disk/open-store';
import { isAnonymous } from '$lib/disk/s3-client';
import { describeObject } from '$lib/disk/s3-store';
import { isStoreFolder } from '$lib/disk/store-folder';
import type { Dimension } from '$lib/ngff/axes';
import { readChannels, storedChannels } from '$lib/ngff/channels';
import { volumeOfLevel } from '$lib/ngff/chunked-volume';
import { readContents } from '$lib/ngff/contents';
import { omeOf } from '$lib/ngff/ome';
import type { Pyramid } from '$lib/ngff/pyramid';
import { slicedVolume } from '$lib/ngff/sliced-volume';
import { parseSlices, spanOf, splitSlices, type Span } from '$lib/ngff/slices';
import { imagesOf, type StoredImage } from '$lib/ngff/store-images';
import { readRegion } from '$lib/ngff/volume';
import { isNamedAsArchive, isS3 } from '$lib/text/paths';
import { quoteAll } from '$lib/text/wording';
import { MissingError, StoreError } from '$lib/zarr/errors';
import type { Store } from '$lib/zarr/store';
import { splitArchivePath } from '$lib/zarr/zip-store';
import { groupBy } from '../shared/group-by';
import { FileFault, type Reader, type SourceChannel, type SourceImage } from './reader';
import { stemOf } from './support/names';
import { levelForOverview } from './support/overview';
import { inSeconds, tidy } from './support/series';
import type { Survey } from './support/survey';

type Spans = Partial<Record<Dimension, Span>>;

interface Address {
  root: string;
  /** One image of the store for each field. */
  paths: string[];
  spans: Spans;
}

/** For a bucket that may be read but not listed. No other process will take its files for unchanged. */
const UNKNOWABLE = randomUUID();

const archiveOf = (root: string): string | undefined =>
  [splitArchivePath(root)?.archive, root].find((path) => path && detailsOf(path)?.isFile());

/** Notes each metadata file that is looked for. */
const surveyed = (store: Store, survey: Survey): Store => ({
  ...store,
  get: (key, options) => (survey.note(join(store.location, key)), store.get(key, options)),
  child: (path) => surveyed(store.child(path), survey)
});

/** Slices follow the axes as they are stored. */
async function spansOf(pyramid: Pyramid, slices: string | undefined): Promise<Spans> {
  const { axes, dimensions } = pyramid.multiscale;
  const asked = slices ? parseSlices(slices) : [];
  if (asked.length > axes.length)
    throw new Error(
      `The slices ${slices} name ${asked.length} axes, but the image has ${quoteAll(axes.map(({ name }) => name))}.`
    );
  const { size } = await pyramid.level(0);
  return Object.fromEntries(
    asked.flatMap((slice, i) =>
      dimensions[i] ? [[dimensions[i], spanOf(slice, size[dimensions[i]], axes[i].name)]] : []
    )
  );
}

async function channelsOf(pyramid: Pyramid, spans: Spans): Promise<SourceChannel[]> {
  const level = await pyramid.level(0);
  const {
    size: { c: count, ...size },
    pixelType
  } = slicedVolume(volumeOfLevel(level), spans);
  const { axes, dimensions } = pyramid.multiscale;
  const [t, z, y, x] = (['t', 'z', 'y', 'x'] as const).map((axis) =>
    tidy(level.pixelSize[axis] * Math.abs(spans[axis]?.step ?? 1), 15)
  );
  const unit = axes[dimensions.indexOf('t')]?.unit;
  const pixelSize = { t: unit ? inSeconds(t, unit) : undefined, z, y, x };
  const all = readChannels(pyramid.group, level.size.c);
  const stated = storedChannels(omeOf(pyramid.group));
  const hasIds = new Set(all.flatMap(({ wavelengthId }) => wavelengthId ?? [])).size === all.length;
  return Array.from({ length: count }, (_, c) => {
    const {
      index,
      wavelengthId = '',
      label,
      color,
      window
    } = all[(spans.c?.start ?? 0) + c * (spans.c?.step ?? 1)];
    const look = {
      label: stated[index]?.label ? label : undefined,
      color: stated[index]?.color ? color : undefined,
      window
    };
    return {
      wavelengthId: hasIds ? wavelengthId : `ch${index + 1}`,
      ...look,
      size,
      pixelSize,
      pixelType
    };
  });
}

/** The images that one round has in a well become the fields of one. */
async function imageOf(
  name: string,
  root: string,
  fields: StoredImage[],
  slices?: string
): Promise<SourceImage<Address>> {
  const [{ pyramid }] = fields;
  const spans = await spansOf(pyramid, slices);
  const levels = await Promise.all(fields.map((field) => field.pyramid.level(0)));
  const unlike = levels.find(
    ({ size, dataType }) =>
      JSON.stringify([size, dataType]) !== JSON.stringify([levels[0].size, levels[0].dataType])
  );
  if (unlike) {
    throw new Error(
      `${unlike.location} differs in size or type from ${levels[0].location}, so they cannot be fields of one image. Use "Import OME-Zarr", which keeps them apart.`
    );
  }
  const hasParts = (await pyramid.labelNames()).length + (await pyramid.tableNames()).length > 0;
  return {
    name,
    fields: levels.map(({ origin }, i) => ({ id: i + 1, x: origin.x, y: origin.y })),
    channels: await channelsOf(pyramid, spans),
    calibrated: pyramid.multiscale.calibrated,
    holdsLabels: 'image-label' in omeOf(pyramid.group),
    warnings: [
      ...pyramid.multiscale.notes,
      ...(hasParts
        ? [
            'Converting leaves labels and tables behind. "Import OME-Zarr" and "Repack OME-Zarr" keep them.'
          ]
        : [])
    ],
    address: { root, paths: fields.map(({ path }) => path), spans }
  };
}

async function stampsOf(root: string, pyramids: Pyramid[]): Promise<[string, string][]> {
  const zipped = isS3(root) ? splitArchivePath(root)?.archive : undefined;
  const archive = archiveOf(root);
  if (zipped) return [[zipped, String((await describeObject(zipped))?.stamp)]];
  if (archive) return [[archive, stampOf(detailsOf(archive))]];
  const stamps: [string, string][][] = [];
  for (const pyramid of pyramids) {
    const { location } = await pyramid.level(0);
    const files = await listFiles(location).catch((error: unknown) => {
      if (error instanceof StoreError) return [{ path: '', stamp: UNKNOWABLE }];
      throw error;
    });
    stamps.push(files.map(({ path, stamp }) => [`${location}/${path}`, stamp]));
  }
  return stamps.flat();
}

export const omeZarr: Reader<Address> = {
  format: 'OME-Zarr',

  recognises(source, survey) {
    const { path } = splitSlices(source);
    const archive = archiveOf(path);
    if (archive) return /^PK/.test(survey.head(archive)) || isNamedAsArchive(archive);
    return isS3(path) || isStoreFolder(path);
  },

  async index(source, survey) {
    const { path: root, slices } = splitSlices(source);
    if (isS3(root)) survey.isRepeatable = false;
    const store = await openStore(root);
    const watched = isS3(root) || archiveOf(root) ? store : surveyed(store, survey);
    const contents = await readContents(watched).catch((cause: unknown) => {
      if (!(cause instanceof MissingError && isS3(root) && isAnonymous())) throw cause;
      throw new Error(
        `${cause.message} If it is not public, set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.`,
        { cause }
      );
    });
    const faults: string[] = [];
    const stored = await imagesOf(contents, ({ message }) => faults.push(message));
    if (stored.length === 0) throw new Error(`${root} has no images. ${faults.join(' ')}`);
    const name = stemOf(root);
    const rounds = [...new Set(stored.map(({ acquisition }) => acquisition))].sort(
      (a = 0, b = 0) => a - b
    );
    const groups = groupBy(stored, ({ path, well, acquisition }) =>
      contents.kind === 'list' ? path : JSON.stringify([well, acquisition])
    );
    const images: SourceImage<Address>[] = [];
    for (const fields of groups.values()) {
      const [{ path, well, acquisition }] = fields;
      const own = well ? well.row + well.column : groups.size > 1 ? `${name}_${path}` : name;
      const place = well && { ...well, round: rounds.indexOf(acquisition) };
      images.push({ ...(await imageOf(own, root, fields, slices)), well: place });
    }
    if (contents.kind !== 'plate') return { name, images, faults };
    const { rows, columns, acquisitions } = contents.plate;
    const plate = {
      rows: [
        ...new Set([
          ...rows.map((each) => each.name),
          ...images.flatMap(({ well }) => well?.row ?? [])
        ])
      ],
      columns: [
        ...new Set([
          ...columns.map((each) => each.name),
          ...images.flatMap(({ well }) => well?.column ?? [])
        ])
      ],
      rounds: rounds.map((id) => acquisitions?.find((each) => each.id === id)?.name ?? name)
    };
    return { name, plate, images, faults };
  },

  async pixels({ address: { root, paths, spans } }, cache) {
    const store = await openStore(root);
    const pyramids = await Promise.all(
      paths.map(
        async (path) => (await imagesOf(await readContents(store.child(path)), () => {}))[0].pyramid
      )
    );
    const isWhole = Object.keys(spans).length === 0;
    const levels = await Promise.all(pyramids.map((pyramid) => pyramid.level(0)));
    const volumes = levels
      .map((level) => volumeOfLevel(level, cache))
      .map((each) => (isWhole ? each : slicedVolume(each, spans)));
    return {
      block: volumes[0].block,
      paint: (plane, target) =>
        volumes[plane.field].paint(plane, target).catch((cause: unknown) => {
          const isDamage = cause instanceof StoreError && cause.message.includes('damaged chunk');
          throw isDamage ? new FileFault(cause.location, 'has a damaged chunk', { cause }) : cause;
        }),
      async overview(plane, edge) {
        const pyramid = pyramids[plane.field];
        const all = isWhole
          ? await Promise.allSettled(pyramid.multiscale.levels.map((_, i) => pyramid.level(i)))
          : [];
        const level = levelForOverview(
          all.flatMap((each) => (each.status === 'fulfilled' ? each.value : [])),
          ({ size }) => size,
          edge
        );
        const z = level && Math.floor((plane.z * level.size.z) / levels[0].size.z);
        return level && readRegion(volumeOfLevel(level), { ...plane, z: z ?? 0 });
      },
      files: () => stampsOf(root, pyramids)
    };
  }
};
