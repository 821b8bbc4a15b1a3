import { contains, type Plane } from '../plane';
import { detect, withoutFaint, type Candidate, type Settings } from './detect';
import { estimateDiameter } from './diameter';
import { paintEnlarged } from './paint';
import { debrisArea } from './shape';
import { inspectSource, isAcquired, type Source } from './source';
import { tilesOf } from './tiles';

export interface NucleiOptions {
  /** Typical nucleus diameter in pixels. When absent, it is estimated from the image. */
  diameter?: number;
  /** From 0 to 1, default 0.5. Higher finds dimmer nuclei. */
  sensitivity?: number;
  /** From 0 to 1, default 0.5. Higher splits touching nuclei more readily. */
  splitting?: number;
  /** Smallest object to keep, in pixels. When absent, a fraction of the typical nucleus. */
  minArea?: number;
}

export interface Nuclei {
  /** Ids run from 1 to `count`, in raster order of each object's first pixel. */
  labels: Plane<Uint32Array>;
  count: number;
  /** The diameter that was used, or 0 if none was given and the image shows nothing to measure. */
  diameter: number;
}

/** Large nuclei are binned to about this many pixels across; more adds only texture and time. */
const WORKING_DIAMETER = 20;
/** In binned pixels. It bounds the memory that is needed besides the labels. */
const TILE_SIZE = 1280;
/** In diameters: a nucleus on the edge of a tile's core, and the background around it. */
const TILE_MARGIN = 4;
/** In a narrower image, noise cannot be measured. */
const SHORTEST_SIDE = 5;

/** The diameter of the typical nucleus in pixels, or undefined if nothing looks like one. */
export function typicalDiameter(image: Plane): number | undefined {
  return Math.min(image.width, image.height) < SHORTEST_SIDE
    ? undefined
    : estimateDiameter(inspectSource(image));
}

/** Finds bright nuclei on a dark background. Padding and NaN pixels are never labelled. */
export function segmentNuclei(image: Plane, options: NucleiOptions = {}): Nuclei {
  checkOptions(options);
  const { width, height } = image;
  const labels = { data: new Uint32Array(width * height), width, height };
  if (Math.min(width, height) < SHORTEST_SIDE) {
    return { labels, count: 0, diameter: options.diameter ?? 0 };
  }
  const source = inspectSource(image);
  const diameter = options.diameter ?? estimateDiameter(source);
  if (diameter === undefined) return { labels, count: 0, diameter: 0 };

  const { sensitivity = 0.5, splitting = 0.5 } = options;
  const minArea = options.minArea ?? debrisArea(diameter);
  const candidates = paintCandidates(
    source,
    { ...workingScale(image, diameter), sensitivity, splitting },
    labels
  );
  const areas = clearUnacquired(labels, source, candidates.length);
  const kept = withoutFaint(
    candidates.filter(({ id }) => areas[id] >= minArea),
    sensitivity
  );
  return { labels, count: renumber(labels, kept, candidates.length), diameter };
}

function checkOptions({ diameter, sensitivity, splitting, minArea }: NucleiOptions): void {
  if (diameter !== undefined && !(diameter > 0 && Number.isFinite(diameter))) {
    throw new RangeError(`The diameter must be a positive number of pixels, not ${diameter}.`);
  }
  if (minArea !== undefined && !(minArea >= 0)) {
    throw new RangeError(`The minimum area must be zero or more pixels, not ${minArea}.`);
  }
  for (const [name, value] of Object.entries({ sensitivity, splitting })) {
    if (value !== undefined && !(value >= 0 && value <= 1)) {
      throw new RangeError(`The ${name} must be between 0 and 1, not ${value}.`);
    }
  }
}

/** The image limits the diameter, so that an absurd diameter cannot cost absurd time. */
function workingScale(
  { width, height }: Plane,
  diameter: number
): Pick<Settings, 'diameter' | 'binning'> {
  const limited = Math.min(diameter, 2 * Math.min(width, height));
  return { diameter: limited, binning: Math.max(1, Math.round(limited / WORKING_DIAMETER)) };
}

/** Draws every candidate with ids from 1. Each comes from the tile whose core holds its centre. */
function paintCandidates(
  source: Source,
  settings: Settings,
  target: Plane<Uint32Array>
): Candidate[] {
  const { diameter, binning } = settings;
  const margin = Math.ceil((TILE_MARGIN * diameter) / binning);
  const painted: Candidate[] = [];
  for (const { core, area } of tilesOf(source, TILE_SIZE, margin, binning)) {
    const { labels, idCount, candidates } = detect(source, area, settings);
    const ids = new Uint32Array(idCount + 1);
    for (const candidate of candidates) {
      if (!contains(core, candidate)) continue;
      ids[candidate.id] = painted.push({ ...candidate, id: painted.length + 1 });
    }
    const { data } = labels;
    for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = ids[data[pixel]];
    paintEnlarged(labels, binning, target, area);
  }
  return painted;
}

/** Returns the area that is left to each id. */
function clearUnacquired(
  { data }: Plane<Uint32Array>,
  source: Source,
  idCount: number
): Uint32Array {
  const areas = new Uint32Array(idCount + 1);
  for (let pixel = 0; pixel < data.length; pixel++) {
    if (data[pixel] === 0) continue;
    if (isAcquired(source.data[pixel], source.zeroIsPadding)) areas[data[pixel]]++;
    else data[pixel] = 0;
  }
  return areas;
}

/** Numbers the kept objects in raster order, erases the others, and returns the count. */
function renumber({ data }: Plane<Uint32Array>, kept: Candidate[], idCount: number): number {
  const unnumbered = -1;
  const ids = new Int32Array(idCount + 1);
  for (const { id } of kept) ids[id] = unnumbered;
  let count = 0;
  for (let pixel = 0; pixel < data.length; pixel++) {
    const id = data[pixel];
    if (id === 0) continue;
    if (ids[id] === unnumbered) ids[id] = ++count;
    data[pixel] = ids[id];
  }
  return count;
}
