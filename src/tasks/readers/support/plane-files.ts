import type { PixelType } from '$lib/imaging/pixel-type';
import { compareNames } from '$lib/text/names';
import { groupBy } from '../../shared/group-by';
import { openPictureFile } from '../files/open-picture';
import { FileFault, type Extent, type SourceChannel } from '../reader';
import { ascending, longestOf, sharedNumbers, type Stop } from './series';
import type { Survey } from './survey';

// Most formats keep each plane as a page of a TIFF or PNG. Their readers only say which is which.

/** Where a plane is. `field`, `t` and `z` are any numbers in the right order. */
export interface PlaneRecord {
  field: number;
  t: number;
  channel: string;
  z: number;
  file: string;
  /** The source names the file, but its folder does not hold it. */
  isMissing?: boolean;
  page?: number;
  /** Which colour of the page. Without it, the page must be grey. */
  sample?: number;
}

export type StoredPlane = [
  field: number,
  t: number,
  c: number,
  z: number,
  file: number,
  page: number,
  sample: number
];

export interface PlaneFiles {
  files: string[];
  /** Numbers of files that must not be looked for, since their names could lead anywhere. */
  missing: number[];
  planes: StoredPlane[];
  /** Whether pages are expected to be in colour. */
  hasSamples: boolean;
}

export type ChannelFacts = Omit<SourceChannel, 'wavelengthId' | 'size'> & Pick<Extent, 'x' | 'y'>;

const MOST_TRIES = 20;

const ranksOf = <T>(values: T[]): Map<T, number> =>
  new Map(values.map((value, rank) => [value, rank]));

/** The record's file, by a name that the source gives. */
export function fileNamed(
  survey: Survey,
  folder: string,
  name: string
): Pick<PlaneRecord, 'file' | 'isMissing'> {
  const file = survey.locate(folder, name);
  return file ? { file } : { file: `${folder}/${name}`, isMissing: true };
}

/** What `look` makes of the first of the files that is whole. */
export function fromFirstWhole<T>(
  records: PlaneRecord[],
  survey: Survey,
  look: (file: string) => T
): T | undefined {
  for (const { file } of records.filter(({ isMissing }) => !isMissing).slice(0, MOST_TRIES)) {
    try {
      return look(survey.note(file));
    } catch (error) {
      if (!(error instanceof FileFault)) throw error;
    }
  }
}

/** For each channel. Without any of its files, it is taken for 16 bits, as cameras give. */
export function pixelTypesOf(
  records: PlaneRecord[],
  survey: Survey
): (channel: string) => PixelType {
  const types = new Map(
    [...groupBy(records, ({ channel }) => channel)].map(([channel, own]) => [
      channel,
      fromFirstWhole(own, survey, (file) => openPictureFile(file).page(0).pixelType)
    ])
  );
  return (channel) => types.get(channel) ?? 'uint16';
}

/** The values of `t` and `z` that have a place in an image, whether or not it has such planes. */
export type Places = Partial<Record<'t' | 'z', number[]>>;

export const placesAcross = (images: PlaneRecord[][]): Required<Places> => ({
  t: sharedNumbers(images.map((planes) => planes.map(({ t }) => t))),
  z: sharedNumbers(images.map((planes) => planes.map(({ z }) => z)))
});

/** Gives the place of a value of `t` or `z` among an image's. */
function rankerOf(values: number[], places: number[] = []): (value: number) => number {
  const ranks = ranksOf(ascending([...places, ...values]));
  return (value) => ranks.get(value) ?? 0;
}

interface Arranged {
  /** In order. */
  fieldIds: number[];
  channels: SourceChannel[];
  address: PlaneFiles;
}

/** Puts the planes of one image in order, and its channels by name. */
export function arrangePlanes(
  records: PlaneRecord[],
  describe: (channel: string) => ChannelFacts,
  places: Places = {}
): Arranged {
  const ids = [...new Set(records.map(({ channel }) => channel))].sort(compareNames);
  const fields = ranksOf(ascending(records.map(({ field }) => field)));
  const [timeOf, depthOf] = (['t', 'z'] as const).map((axis) =>
    rankerOf(
      records.map((record) => record[axis]),
      places[axis]
    )
  );
  const [order, files] = [ranksOf(ids), ranksOf([...new Set(records.map(({ file }) => file))])];
  const paths = [...files.keys()];
  const planes = new Map<string, StoredPlane>();
  for (const { field, t, channel, z, file, page = 0, sample = 0 } of records) {
    const plane = [
      fields.get(field),
      timeOf(t),
      order.get(channel),
      depthOf(z),
      files.get(file),
      page,
      sample
    ] as StoredPlane;
    const key = plane.slice(0, 4).join();
    const twin = paths[planes.get(key)?.[4] ?? plane[4]];
    if (twin !== file) {
      throw new Error(
        `Both ${twin} and ${file} count as the same plane of the same field. Remove one of the two, or give a file-name pattern that tells them apart.`
      );
    }
    planes.set(key, plane);
  }
  const byChannel = groupBy(planes.values(), (plane) => plane[2]);
  const channels = ids.map((wavelengthId, c) => {
    const { x, y, ...facts } = describe(wavelengthId);
    const own = byChannel.get(c) ?? [];
    const [t, z] = [1, 3].map((axis) =>
      own.reduce((most, plane) => Math.max(most, plane[axis] + 1), 1)
    );
    return { wavelengthId, ...facts, size: { t, z, y, x }, planeCount: own.length };
  });
  const missing = new Set(
    records.flatMap(({ file, isMissing }) => (isMissing ? (files.get(file) ?? []) : []))
  );
  return {
    fieldIds: [...fields.keys()],
    channels,
    address: {
      files: paths,
      missing: [...missing],
      planes: [...planes.values()],
      hasSamples: records.some(({ sample }) => sample !== undefined)
    }
  };
}

/** The stops of the longest series of planes that differ only along `axis`. */
export function stopsAlong<Plane extends PlaneRecord>(
  axis: 't' | 'z',
  planes: Plane[],
  places: Places,
  positionOf: (plane: Plane) => number | undefined
): Stop[] {
  const rankOf = rankerOf(
    planes.map((plane) => plane[axis]),
    places[axis]
  );
  const series = groupBy(planes, (plane) =>
    [plane.field, plane.channel, plane[axis === 't' ? 'z' : 't']].join()
  );
  return longestOf(series.values()).map((plane) => [rankOf(plane[axis]), positionOf(plane) ?? NaN]);
}

const COLOURS = [
  { label: 'Red', color: 'FF0000' },
  { label: 'Green', color: '00FF00' },
  { label: 'Blue', color: '0000FF' },
  { label: 'Alpha' }
];

/** The name and colour of a sample of an RGB or RGBA pixel. Other counts have no usual meaning. */
export function colourName(
  sample: number,
  samples: number
): Pick<SourceChannel, 'label' | 'color'> {
  return samples === 3 || samples === 4 ? COLOURS[sample] : {};
}
