import { countOf } from '$lib/contract/text';
import { micrometresPerUnit } from '$lib/ngff/axes';
import { product } from '$lib/zarr/array-metadata';
import { z } from 'zod';
import { CENTIMETRE, REDUCED_IMAGE } from '../shared/tiff-tags';
import { openPictureFile } from './files/open-picture';
import { isPng, PngFile } from './files/png';
import type { TiffDirectory } from './files/tiff-directory';
import { isTiff, MOST_PLANES, TiffFile } from './files/tiff-file';
import { FileFault, type Extent, type Reader, type SourceImage } from './reader';
import { stemOf } from './support/names';
import {
  arrangePlanes,
  colourName,
  type PlaneFiles,
  type PlaneRecord
} from './support/plane-files';
import { planePixels } from './support/plane-pixels';
import { inSeconds, tidy } from './support/series';

type Axis = 't' | 'c' | 'z';

interface Stack {
  pages: number[];
  /** What the pages run through, slowest first. */
  axes: [Axis, number][];
  pixelSize?: Partial<Extent>;
  warnings: string[];
}

/** Programs that know no size often write that of a screen or printer. */
const LARGEST_PIXEL = 50;

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** `unit` is the µm in the unit that the resolution counts pixels in. */
function pixelSizeIn(first: TiffDirectory, unit: number | undefined): Partial<Extent> | undefined {
  const across = first.number('xResolution', 0);
  // ImageJ rounds the resolution to a millionth.
  const [x, y] = [across, first.number('yResolution', across)].map((each) =>
    tidy((unit ?? 0) / each, 6)
  );
  return x > 0 && y > 0 && x + y < Infinity ? { x, y } : undefined;
}

function imageJStack(file: TiffFile, description: string): Stack {
  const settings = new Map(
    description.split('\n').map((line) => line.trim().split('=', 2) as [string, string])
  );
  const number = (name: string): number | undefined =>
    [Math.abs(Number(settings.get(name)))].find((n) => n > 0 && n < Infinity);
  const unitOf = (name: string): number | undefined =>
    micrometresPerUnit({
      name,
      unit: settings
        .get(name)
        ?.replace(/^(\\u00b5|Â?µ)/i, 'µ')
        .replace(/^microns$/, 'micron')
    });
  const [t, z, c] = ['frames', 'slices', 'channels'].map((name) => Math.ceil(number(name) ?? 1));
  // For a colour image, some writers count the colours as channels.
  const stated = Math.ceil(number('images') ?? t * z * c);
  if (stated > MOST_PLANES) throw file.directory(0).damaged(`it claims ${stated} planes`);
  const axes: Stack['axes'] =
    t * z * c === stated
      ? [
          ['t', t],
          ['z', z],
          ['c', c]
        ]
      : t * z === stated
        ? [
            ['t', t],
            ['z', z]
          ]
        : [['z', stated]];
  const inPlane = pixelSizeIn(file.directory(0), unitOf('unit'));
  const pixelSize = {
    ...inPlane,
    z: inPlane ? tidy((number('spacing') ?? 1) * (unitOf('zunit') ?? unitOf('unit') ?? 1)) : 1,
    t: inSeconds(number('finterval') ?? 1, settings.get('tunit'))
  };
  return { pages: range(stated), axes, pixelSize, warnings: [] };
}

const shaped = z.object({ shape: z.array(z.int().min(1)), axes: z.string().optional() });

/** tifffile notes the shape of the array that it saved, and sometimes its axes. */
function axesOfShape(description: string, pageCount: number): Stack['axes'] | undefined {
  let stated: z.infer<typeof shaped>;
  try {
    stated = shaped.parse(JSON.parse(description));
  } catch {
    return undefined;
  }
  const { shape, axes = '' } = stated;
  const depth =
    range(shape.length + 1).find((count) => product(shape.slice(0, count)) === pageCount) ?? 0;
  const long = range(depth).filter((i) => shape[i] > 1);
  const named = long.map((i) => axes[i]?.toLowerCase());
  const isNamed = new Set(named.filter((name) => /^[tcz]$/.test(name))).size === long.length;
  // Without names, the order is taken to be ImageJ's.
  const letters = isNamed ? named : [...(['z', 'z', 'zc', 'tzc'][long.length] ?? '')];
  return long.length > 0 && letters.length === long.length
    ? long.map((at, i) => [letters[i] as Axis, shape[at]])
    : undefined;
}

function pageStack(file: TiffFile, description: string): Stack {
  const describe = (page: TiffDirectory): string =>
    (['width', 'height', 'bitsPerSample', 'samplesPerPixel'] as const)
      .map((tag) => page.number(tag, 1))
      .join();
  const first = file.directory(0);
  const isLikeFirst = (index: number): boolean => {
    try {
      const page = file.directory(index);
      return (
        index === 0 ||
        (describe(page) === describe(first) && !(page.number('subfileType', 0) & REDUCED_IMAGE))
      );
    } catch (error) {
      // It stays in the stack, and is reported with the other faults.
      if (error instanceof FileFault) return true;
      throw error;
    }
  };
  const pages = file.file.use(() => range(file.pageCount).filter(isLikeFirst));
  const others = file.pageCount - pages.length;
  const pixelSize = pixelSizeIn(
    first,
    first.number('resolutionUnit', 0) === CENTIMETRE ? 1e4 : undefined
  );
  return {
    pages,
    axes: axesOfShape(description, pages.length) ?? [['z', pages.length]],
    pixelSize: (pixelSize?.x ?? 0) <= LARGEST_PIXEL ? pixelSize : undefined,
    warnings:
      others > 0
        ? [`${countOf(others, 'page')} of another size or type than the first will be left out.`]
        : []
  };
}

function stackOf(file: TiffFile): Stack {
  const description = Buffer.from(file.directory(0).description).toString('latin1');
  return (description.startsWith('ImageJ=') ? imageJStack : pageStack)(file, description);
}

function readPlainImage(path: string): SourceImage<PlaneFiles> {
  const file = openPictureFile(path);
  const { width: x, height: y, samples, pixelType } = file.page(0);
  const single: Stack = { pages: [0], axes: [], warnings: [] };
  const { pages, axes, pixelSize, warnings } = file instanceof TiffFile ? stackOf(file) : single;
  const used = file instanceof PngFile ? file.distinctSamples() : range(samples);
  if (pages.length * used.length > MOST_PLANES)
    throw new FileFault(path, 'has over a million planes');
  const planes = pages.flatMap((page, rest): PlaneRecord[] => {
    const at = { t: 0, c: 0, z: 0 };
    for (const [axis, length] of axes.toReversed())
      [at[axis], rest] = [rest % length, Math.floor(rest / length)];
    return used.map((sample, i) => ({
      field: 0,
      t: at.t,
      z: at.z,
      channel: `ch${at.c * used.length + i + 1}`,
      file: path,
      page,
      ...(samples > 1 && { sample })
    }));
  });
  const { channels, address } = arrangePlanes(planes, (id) => ({
    ...colourName((Number(id.slice(2)) - 1) % used.length, used.length),
    x,
    y,
    pixelType,
    pixelSize: { t: 1, z: 1, y: 1, x: 1, ...pixelSize }
  }));
  return {
    name: stemOf(path),
    fields: [{ id: 1 }],
    channels,
    address,
    calibrated: !!pixelSize?.x,
    warnings
  };
}

const readerOf = (format: string, accepts: (head: string) => boolean): Reader<PlaneFiles> => ({
  format,
  recognises: (path, survey) => accepts(survey.head(path)),
  index: async (path) => ({ name: stemOf(path), images: [readPlainImage(path)] }),
  pixels: planePixels
});

/** One file, as ImageJ, tifffile or any other program writes it. */
export const plainTiff = readerOf('TIFF', isTiff);
export const png = readerOf('PNG', isPng);
