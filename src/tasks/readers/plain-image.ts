import { z } from 'zod';
import { micrometresPerUnit } from '$lib/ngff/axes';
import { countOf } from '$lib/text/wording';
import { product } from '$lib/zarr/array-metadata';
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
import { inSeconds, range, tidy } from './support/series';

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

/** The units are the µm in those that the resolutions count pixels in. */
function pixelSizeIn(first: TiffDirectory, unit = 0, unitDown = unit): Partial<Extent> | undefined {
  const across = first.number('xResolution', 0);
  // ImageJ rounds the resolution to a millionth.
  const [x, y] = [unit / across, unitDown / first.number('yResolution', across)].map((each) =>
    tidy(each, 6)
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
  const inPlane = pixelSizeIn(file.directory(0), unitOf('unit'), unitOf('yunit'));
  const pixelSize = {
    ...inPlane,
    z: inPlane ? tidy((number('spacing') ?? 1) * (unitOf('zunit') ?? unitOf('unit') ?? 1)) : 1,
    t: inSeconds(number('finterval'), settings.get('tunit'))
  };
  return { pages: range(stated), axes, pixelSize, warnings: [] };
}

const shaped = z.object({
  shape: z.array(z.int().min(1)),
  axes: z.string().optional(),
  truncated: z.boolean().optional()
});

/** tifffile notes the shape of the array that it saved, and sometimes its axes. */
function shapeIn(description: string): z.infer<typeof shaped> | undefined {
  try {
    return shaped.parse(JSON.parse(description));
  } catch {
    return undefined;
  }
}

function stackOfShape(
  file: TiffFile,
  { shape, axes = '', truncated }: z.infer<typeof shaped>,
  listed: number[]
): Pick<Stack, 'pages' | 'axes' | 'warnings'> | undefined {
  const { width, height, samples } = file.page(0);
  const stated = Math.min(MOST_PLANES + 1, Math.floor(product(shape) / (width * height * samples)));
  const pages = truncated ? range(stated) : listed;
  const depth =
    range(shape.length + 1).find((count) => product(shape.slice(0, count)) === pages.length) ?? 0;
  const long = range(depth).filter((i) => shape[i] > 1);
  const named = long.map((i) => axes[i]?.toLowerCase());
  if (named.some((name) => name === 'x' || name === 'y'))
    throw new FileFault(
      file.file.path,
      `has the axes ${axes}, so its pages are not planes. Save it again with Y and X last`
    );
  const isNamed = new Set(named.filter((name) => /^[tcz]$/.test(name))).size === long.length;
  // Without names, the order is taken to be ImageJ's.
  const letters = isNamed ? named : [...(['z', 'z', 'zc', 'tzc'][long.length] ?? '')];
  const guess = `It does not name its axes, which are taken to be ${letters.join(', ')}, y and x.`;
  return long.length > 0 && letters.length === long.length
    ? {
        pages,
        axes: long.map((at, i) => [letters[i] as Axis, shape[at]]),
        warnings: isNamed || long.length === 1 ? [] : [guess]
      }
    : undefined;
}

const isReduced = (page: TiffDirectory): boolean =>
  !!(page.number('subfileType', 0) & REDUCED_IMAGE);

function pageStack(file: TiffFile, description: string): Stack {
  const describe = (page: TiffDirectory): string =>
    (['width', 'height', 'bitsPerSample', 'samplesPerPixel'] as const)
      .map((tag) => page.number(tag, 1))
      .join();
  // Some cameras put a thumbnail before the image.
  const start =
    file.pageCount > 1 && isReduced(file.directory(0)) && !isReduced(file.directory(1)) ? 1 : 0;
  const first = file.directory(start);
  if (first.number('depth', 1) > 1)
    throw new FileFault(
      file.file.path,
      'has several planes in each page. Save it again with one plane a page'
    );
  const isLikeFirst = (index: number): boolean => {
    try {
      const page = file.directory(index);
      return index === start || (describe(page) === describe(first) && !isReduced(page));
    } catch (error) {
      // It stays in the stack, and is reported with the other faults.
      if (error instanceof FileFault) return true;
      throw error;
    }
  };
  const pages = file.file.use(() => range(file.pageCount).filter(isLikeFirst));
  const others = file.pageCount - pages.length - start;
  const shape = shapeIn(description);
  const stated = shape && stackOfShape(file, shape, pages);
  const pixelSize = pixelSizeIn(
    first,
    first.number('resolutionUnit', 0) === CENTIMETRE ? 1e4 : undefined
  );
  return {
    pages: stated?.pages ?? pages,
    axes: stated?.axes ?? [['z', pages.length]],
    pixelSize: (pixelSize?.x ?? 0) <= LARGEST_PIXEL ? pixelSize : undefined,
    warnings: [
      ...(stated?.warnings ?? []),
      ...(others > 0
        ? [`${countOf(others, 'page')} of another size or type than the first will be left out.`]
        : [])
    ]
  };
}

function stackOf(file: TiffFile): Stack {
  const description = Buffer.from(file.directory(0).description).toString('latin1');
  return (description.startsWith('ImageJ=') ? imageJStack : pageStack)(file, description);
}

function readPlainImage(path: string): SourceImage<PlaneFiles> {
  const file = openPictureFile(path);
  const single: Stack = { pages: [0], axes: [], warnings: [] };
  const { pages, axes, pixelSize, warnings } = file instanceof TiffFile ? stackOf(file) : single;
  const { width: x, height: y, samples, pixelType } = file.page(pages[0]);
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
    pixelSize: { z: 1, y: 1, x: 1, ...pixelSize }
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
