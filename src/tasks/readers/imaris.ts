import type { Dataset } from 'h5wasm';
import { detailsOf, stampOf } from '$lib/disk/listing';
import { isPixelType, type PixelType } from '$lib/imaging/pixel-type';
import { micrometresPerUnit } from '$lib/ngff/axes';
import { BlockCache } from '$lib/ngff/block-cache';
import { chunkedVolume } from '$lib/ngff/chunked-volume';
import { asPixels, type Chunk } from '$lib/ngff/level';
import { readRegion, type Volume } from '$lib/ngff/volume';
import { Hdf5File, isHdf5 } from './files/hdf5';
import { FileFault, type Extent, type Reader, type SourceChannel } from './reader';
import { stemOf } from './support/names';
import { levelForOverview } from './support/overview';
import { meanStep, tidy } from './support/series';

const [INTEGER, FLOAT] = [0, 1];
/** For an array that is stored in one piece. */
const UNCHUNKED = [1, 512, 512];
const MOST_CHUNK_BYTES = 2 ** 29;

const groupOf = (level: number, t: number, c: number): string =>
  `DataSet/ResolutionLevel ${level}/TimePoint ${t}/Channel ${c}`;

function describeArray({ metadata }: Dataset): {
  shape: number[];
  chunks: number[];
  pixelType: PixelType;
} {
  const { type, signed, size, shape, chunks } = metadata;
  const kind = type === FLOAT ? 'float' : type === INTEGER && (signed ? 'int' : 'uint');
  const pixelType = `${kind}${8 * size}`;
  if (!isPixelType(pixelType) || shape?.length !== 3 || shape.includes(0))
    throw new Error('its data is not a stack of images');
  if (chunks && chunks[0] * chunks[1] * chunks[2] * size > MOST_CHUNK_BYTES)
    throw new Error('its chunks are over 512 MiB');
  return { shape, chunks: chunks ?? UNCHUNKED, pixelType };
}

/** Arrays are padded to whole chunks, so the true size stands in attributes. */
function volumeOf(file: Hdf5File, level: number, cache: BlockCache): Volume {
  const { shape, chunks, pixelType } = file.read(`${groupOf(level, 0, 0)}/Data`, describeArray);
  const [own, image] = [
    file.texts(groupOf(level, 0, 0)),
    level === 0 ? file.texts('DataSetInfo/Image') : {}
  ];
  const [z, y, x] = [...'ZYX'].map((axis, i) => {
    const stated = parseInt(own[`ImageSize${axis}`] ?? image[axis]);
    return stated > 0 ? Math.min(stated, shape[i]) : shape[i];
  });
  const t = file.countOf(`DataSet/ResolutionLevel ${level}`, 'TimePoint');
  const c = file.countOf(`DataSet/ResolutionLevel ${level}/TimePoint 0`, 'Channel');
  const chunk = { t: 1, c: 1, z: chunks[0], y: chunks[1], x: chunks[2] };
  return chunkedVolume(
    {
      name: `${file.path} ${level}`,
      size: { t, c, z, y, x },
      chunk,
      pixelType,
      async decode(position) {
        const ranges = [position.z, position.y, position.x].map((index, i): [number, number] => [
          index * chunks[i],
          Math.min(shape[i], (index + 1) * chunks[i])
        ]);
        const [depth, height, width] = ranges.map(([start, stop]) => stop - start);
        const data = file.read(`${groupOf(level, position.t, position.c)}/Data`, (array) => {
          const values = array.slice(ranges) as Chunk['data'];
          if (values?.length !== depth * height * width)
            throw new Error('its channels differ in size');
          return asPixels(values);
        });
        return { data, stride: { t: 0, c: 0, z: height * width, y: width, x: 1 } };
      }
    },
    cache
  );
}

/** Undefined unless the image states its extent in a known unit. Imaris takes µm where none is stated. */
function pixelSizeOf(file: Hdf5File, size: Extent): Omit<Extent, 't'> | undefined {
  const image = file.texts('DataSetInfo/Image');
  const unit = micrometresPerUnit({ name: '', unit: image.Unit || 'um' }) ?? NaN;
  const [x, y, z] = [size.x, size.y, size.z].map((length, i) =>
    tidy(
      (Math.abs(parseFloat(image[`ExtMax${i}`]) - parseFloat(image[`ExtMin${i}`])) * unit) / length,
      9
    )
  );
  return x > 0 && y > 0 && x + y < Infinity
    ? { x, y, z: z > 0 && z < Infinity ? z : 1 }
    : undefined;
}

function lookOf(stated: Record<string, string>): Pick<SourceChannel, 'label' | 'color' | 'window'> {
  const numbers = (text = ''): number[] =>
    text.split(/\s+/).map(parseFloat).filter(Number.isFinite);
  const shares = numbers(stated.Color).map((share) =>
    Math.round(255 * Math.min(1, Math.max(0, share)))
  );
  const [start, end] = numbers(stated.ColorRange);
  return {
    label: /^\(name not specified\)$|^$/.test(stated.Name ?? '') ? undefined : stated.Name,
    color:
      shares.length === 3 && shares.some(Boolean)
        ? Buffer.from(shares).toString('hex').toUpperCase()
        : undefined,
    window: end > start ? { start, end } : undefined
  };
}

export const imaris: Reader<{ files: [string] }> = {
  format: 'Imaris',
  recognises: (path, survey) => isHdf5(survey.head(path)),

  async index(path) {
    const file = await Hdf5File.open(path);
    try {
      if (file.countOf('DataSet', 'ResolutionLevel') === 0)
        throw new FileFault(path, 'is an HDF5 file, but not an Imaris image');
      const {
        size: { c: count, ...size },
        pixelType
      } = volumeOf(file, 0, new BlockCache());
      const space = pixelSizeOf(file, size);
      const stamps = file.texts('DataSetInfo/TimeInfo');
      const times = Array.from(
        { length: size.t },
        (_, t) => Date.parse(`${stamps[`TimePoint${t + 1}`]?.replace(' ', 'T')}Z`) / 1000
      );
      const channels = Array.from({ length: count }, (_, c) => ({
        wavelengthId: `ch${c + 1}`,
        ...lookOf(file.texts(`DataSetInfo/Channel ${c}`)),
        size,
        pixelSize: { t: meanStep([...times.entries()]), z: 1, y: 1, x: 1, ...space },
        pixelType
      }));
      const name = stemOf(path);
      const address = { files: [path] as [string] };
      return {
        name,
        images: [
          { name, fields: [{ id: 1 }], channels, calibrated: !!space, warnings: [], address }
        ]
      };
    } finally {
      file.close();
    }
  },

  async pixels(
    {
      address: {
        files: [path]
      }
    },
    cache
  ) {
    const file = await Hdf5File.open(path);
    const finest = volumeOf(file, 0, cache);
    return {
      block: finest.block,
      paint: finest.paint,
      async overview(plane, edge) {
        const count = file.countOf('DataSet', 'ResolutionLevel');
        const levels = Array.from({ length: count }, (_, level) => volumeOf(file, level, cache));
        const level = levelForOverview(levels, ({ size }) => size, edge);
        return (
          level &&
          readRegion(level, { ...plane, z: Math.floor((plane.z * level.size.z) / finest.size.z) })
        );
      },
      files: async () => [[path, stampOf(detailsOf(path))]],
      close: () => file.close()
    };
  }
};
