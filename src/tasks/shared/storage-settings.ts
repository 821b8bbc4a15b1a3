import { z } from 'zod';
import { PRESETS, type Storage } from '$lib/ngff/write/storage';
import { COMPRESSIONS } from '$lib/zarr/array-writer';
import type { ZarrFormat } from '$lib/zarr/group';

export const MOST_LEVELS = 12;

const along = (title: string): z.ZodOptional<z.ZodInt> => z.int().min(1).optional().meta({ title });

const shape = z
  .strictObject({
    x: along('Width'),
    y: along('Height'),
    z: along('Planes'),
    c: along('Channels'),
    t: along('Time points')
  })
  .meta({ title: 'Level' });

export const storageFields = {
  preset: z
    .enum(PRESETS)
    .default('viewing')
    .meta({
      title: 'Made for',
      'x-labels': ['Viewing', 'Machine learning'],
      description:
        'Viewing has single planes in several resolutions. Machine learning has small blocks of up to 16 planes, at full resolution only.'
    }),
  compression: z
    .enum(COMPRESSIONS)
    .default('lz4')
    .meta({
      title: 'Compression',
      'x-labels': ['LZ4', 'Zstandard'],
      description: 'Both are lossless. LZ4 is quicker, and Zstandard gives smaller files.'
    }),
  levels: z.int().min(1).max(MOST_LEVELS).optional().meta({
    title: 'Resolution levels',
    description:
      'Each is half as wide and high as the one before. Leave it empty to have it chosen.'
  }),
  chunk_megabytes: z.number().min(0.001).max(512).optional().meta({
    title: 'Chunk size',
    description:
      'Chunks grow to this size before compression, unless their shapes are given below.',
    'x-unit': 'MiB'
  }),
  chunks: z.array(shape).default([]).meta({
    title: 'Chunk shapes',
    description: 'In pixels, one for each level. The last also serves any further levels.'
  }),
  shards: z.array(shape).default([]).meta({
    title: 'Shard shapes',
    description:
      'Shards put many chunks in one file, and need NGFF 0.5. Each length is a multiple of the chunk’s.'
  })
};

export const ngffVersion = z.enum(['0.4', '0.5']);

export const formatOf = (version: z.infer<typeof ngffVersion>): ZarrFormat =>
  version === '0.4' ? 2 : 3;

export type StorageSettings = z.output<z.ZodObject<typeof storageFields>>;

export function storageOf({
  preset,
  compression,
  chunks,
  shards,
  chunk_megabytes
}: StorageSettings): Storage {
  return {
    preset,
    compression,
    chunks,
    shards,
    chunkBytes: chunk_megabytes && chunk_megabytes * 2 ** 20
  };
}
