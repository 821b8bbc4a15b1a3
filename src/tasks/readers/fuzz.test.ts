import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'fast-png';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { intersection, wholeOf } from '$lib/imaging/patch';
import { Image } from '$lib/ngff/image';
import { ANY_BLOCK, readRegion } from '$lib/ngff/volume';
import { PyramidWriter } from '$lib/ngff/write/pyramid-writer';
import { scratch } from '../../../tests/support/platework';
import { shared, sharedIsMissing } from '../../../tests/support/shared';
import { memoryStore, syntheticVolume } from '../../../tests/support/volumes';
import { Mosaic } from '../conversion/mosaic';
import { BigTiff } from '../export/big-tiff';
import { writeOmeTiff } from '../export/ome-tiff';
import { openSource } from './open-source';
import { compilePattern } from './support/name-pattern';

const RUNS = Number(process.env.PLATEWORK_FUZZ_RUNS ?? 150);
const EXTREMES = [
  '0',
  '-1',
  '1e309',
  '4294967295',
  '99999',
  '',
  'NaN',
  '0.5',
  '&#0;',
  '../x',
  '__proto__'
];

/** Each edit is a place and a kind: one byte, a whole word, a number in the text, or the end of the file. */
const edits = fc.array(
  fc.tuple(
    fc.nat(),
    fc.constantFrom('byte', 'byte', 'word', 'number', 'number', 'cut'),
    fc.nat(255)
  ),
  { minLength: 1, maxLength: 3 }
);

function mutate(original, changes) {
  let bytes = Buffer.from(original);
  for (const [seed, kind, value] of changes) {
    // Headers and directories are at either end.
    const near = (seed >> 1) % Math.max(1, Math.min(bytes.length, 1500));
    const at = seed % 2 ? near : bytes.length - 1 - near;
    if (kind === 'byte') bytes[at] = value;
    if (kind === 'word') bytes.subarray(at, at + 4).fill(value % 2 ? 255 : 0);
    if (kind === 'cut') bytes = bytes.subarray(0, at);
    const numbers =
      kind === 'number'
        ? [...bytes.toString('latin1').matchAll(/(?<=[">=])-?\d[\d.E-]*(?=["<\n])/g)]
        : [];
    if (numbers.length === 0) continue;
    const { index, 0: text } = numbers[seed % numbers.length];
    const other = Buffer.from(EXTREMES[value % EXTREMES.length].padEnd(text.length));
    bytes = Buffer.concat([bytes.subarray(0, index), other, bytes.subarray(index + text.length)]);
  }
  return bytes;
}

async function readCorners(path) {
  const source = await openSource(path);
  for (const image of source.images.slice(0, 2)) {
    await Mosaic.use(source, image, undefined, async (mosaic) => {
      const { size } = mosaic;
      mosaic.faults();
      await readRegion(
        mosaic,
        { t: 0, c: 0, z: 0 },
        intersection(wholeOf(size), wholeOf({ x: 64, y: 64 }))
      );
      await readRegion(
        mosaic,
        { t: size.t - 1, c: size.c - 1, z: size.z - 1 },
        { x: size.x - 1, y: size.y - 1, width: 1, height: 1 }
      );
    });
  }
}

/** A crash is any error but one of our own, which are sentences. A hang would run into the time limit. */
async function fuzz(file, source = file) {
  const original = readFileSync(file);
  await readCorners(source);
  const outcomes = { read: 0, refused: 0 };
  const survives = async (changes) => {
    writeFileSync(file, mutate(original, changes));
    const error = await readCorners(source).catch((thrown) => thrown);
    outcomes[error ? 'refused' : 'read']++;
    if (error && (error.name !== 'Error' || error.code || !error.message.endsWith('.')))
      throw error;
  };
  await fc.assert(fc.asyncProperty(edits, survives), {
    seed: 7,
    numRuns: RUNS,
    endOnFailure: true
  });
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(0);
}

function writeStrips(path, description) {
  const file = new BigTiff(path);
  const runs = Uint8Array.of(247, 5, 1, 8, 9, 245, 6);
  const strips = {
    stripOffsets: { offsets: [file.append(runs), file.append(runs)] },
    stripByteCounts: { offsets: [7, 7] }
  };
  const tags = {
    width: ['long', 8],
    height: ['long', 4],
    bitsPerSample: ['short', 12],
    compression: ['short', 32773],
    rowsPerStrip: ['long', 2],
    ...strips
  };
  file.startAt(
    file.addDirectory(
      { ...tags, description, xResolution: ['fraction', 3, 2] },
      file.addDirectory(tags)
    )
  );
  file.close();
}

describe('damaged files are read or refused with a reason', () => {
  test.each(['deflate', 'zstd', 'none'])('a pyramidal OME-TIFF with %s', async (compression) => {
    const [store, size, path] = [
      memoryStore(),
      { ...ANY_BLOCK, c: 2, y: 20, x: 300 },
      join(scratch(onTestFinished), 'a')
    ];
    const writer = new PyramidWriter(
      store,
      { format: 2, dimensions: ['c', 'y', 'x'], size, pixelSize: ANY_BLOCK, calibrated: true },
      'intensities'
    );
    await writer.write(syntheticVolume(size));
    await writer.finish('a', {});
    await writeOmeTiff(await Image.open(store), 'a', 'intensities', path, {
      compression,
      tileSize: 160
    });
    await fuzz(path);
  });

  test.each(['ImageJ=1.54\nimages=2\nchannels=2\nunit=um\nspacing=2\n', '{"shape": [2, 4, 8]}'])(
    'packed strips described as %j',
    async (description) => {
      const path = join(scratch(onTestFinished), 'a');
      writeStrips(path, description);
      await fuzz(path);
    }
  );

  test('a PNG', async () => {
    const path = join(scratch(onTestFinished), 'a');
    writeFileSync(
      path,
      encode({
        width: 5,
        height: 4,
        channels: 3,
        data: Uint8Array.from({ length: 60 }, (_, i) => i)
      })
    );
    await fuzz(path);
  });

  test.skipIf(sharedIsMissing).each([
    ['cellvoyager-cardio-rebuilt', 'MeasurementData.mlf'],
    ['cellvoyager-cardio-rebuilt', 'MeasurementDetail.mrf'],
    ['operetta-1well/Images', 'Index.idx.xml'],
    ['ome-tiff/viv', 'multifile.companion.ome'],
    ['ome-tiff/viv', 'multi-channel-compressed.ome.tif'],
    ['imaris-minimal', 'Minimal_IMS_File.ims']
  ])('%s/%s', async (name, file) => {
    const folder = scratch(onTestFinished);
    cpSync(shared('data/raw', name), folder, { recursive: true });
    await fuzz(join(folder, file));
  });

  test.skipIf(sharedIsMissing)('an ImageXpress plane', async () => {
    const [folder, name] = [
      scratch(onTestFinished),
      'Projection-Mix_E07_s1_w1E94C24BD-45E4-450A-9919-257C714278F7.tif'
    ];
    cpSync(shared('data/raw/imagexpress-2wells-zstack/2023-02-21/1334', name), join(folder, name));
    await fuzz(join(folder, name), folder);
  });
});

test('any pattern is matched or refused with a reason, and many wildcards take no time', () => {
  const piece = fc.constantFrom(
    '*',
    '?',
    '{well}',
    '{z}',
    '{channel}',
    '{row}',
    '{column}',
    '{',
    '}',
    '{constructor}',
    '_',
    'a',
    '/',
    '(',
    '.tif'
  );
  fc.assert(
    fc.property(
      fc.array(piece, { maxLength: 12 }),
      fc.string({ unit: fc.constantFrom(...'a1_B/.') }),
      (pieces, name) => {
        try {
          compilePattern(pieces.join('')).match(name);
        } catch (error) {
          expect(error.message).toMatch(/^The pattern/);
        }
      }
    ),
    { seed: 7, numRuns: 10 * RUNS }
  );
  expect(compilePattern(`${'*a'.repeat(19)}b`).match('a'.repeat(250))).toBeUndefined();
  expect(compilePattern('{well}/*_{Well}_z{z}').match('B03/x_1_B03_z012.ome.TIF')).toEqual({
    well: 'B03',
    z: '012'
  });
});
