import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromArrayBuffer } from 'geotiff';
import { describe, expect, test } from 'vitest';
import { segmentNuclei } from '../../src/lib/imaging/nuclei/segment';
import { wholeBox } from '../../src/lib/imaging/stack';
import { volumeOfLevel } from '../../src/lib/ngff/chunked-volume';
import { readStack } from '../../src/tasks/analysis/reading';
import { newPath, open, run } from '../support/drawn-images';
import { cardioF1, dsbF1, f1, matchLabels } from '../support/f1';
import { draw, normalNoise } from '../support/planes';
import { cardioFolder, shared, sharedIsMissing } from '../support/shared';
import { runTask } from '../support/task-units';

async function cardioProjection() {
  const names = readdirSync(cardioFolder).filter((name) => name.endsWith('.tif'));
  const planes = await Promise.all(
    names.sort().map(async (name) => {
      const tiff = await fromArrayBuffer(
        new Uint8Array(readFileSync(join(cardioFolder, name))).buffer
      );
      return (await tiff.getImage()).readRasters({ interleave: true });
    })
  );
  return draw(2560, 1080, (x, y) => {
    const [lower, upper] = x < 1280 ? [planes[0], planes[1]] : [planes[2], planes[3]];
    const pixel = y * 1280 + (x % 1280);
    return Math.max(lower[pixel], upper[pixel]);
  });
}

const unchanged = (plane) => plane;
const flipped = (plane) => ({ ...plane, data: plane.data.slice().reverse() });
const scaled =
  (factor) =>
  ({ data, width, height }) =>
    draw(
      Math.floor(width * factor),
      Math.floor(height * factor),
      (x, y) => data[Math.floor(y / factor) * width + Math.floor(x / factor)]
    );
const amplified = (plane) => ({ ...plane, data: plane.data.map((value) => 37 * value + 1000) });
const noisier = (plane) => {
  const normal = normalNoise();
  return { ...plane, data: Float32Array.from(plane.data, (value: number) => value + 4 * normal()) };
};

test('matchLabels pairs objects one to one from an IoU of 0.5', () => {
  const counts = matchLabels([1, 1, 2, 2, 0, 3, 0, 0], [7, 7, 7, 7, 0, 9, 9, 9]);
  expect(counts).toEqual({ matched: 1, found: 3, truth: 2 });
  expect(f1(counts)).toBe(0.4);
});

describe.skipIf(sharedIsMissing)('F1 with default options', () => {
  test('on the cardiomyocyte well, against Cellpose', async () => {
    expect(cardioF1(segmentNuclei(await cardioProjection()).labels)).toBeGreaterThan(0.91);
  });

  test('in the stack of an organoid, each of the four nuclei is found', async () => {
    const folder = shared('data/raw/organoids-two-rounds/R0-object36-3D');
    const zarr_dir = newPath('out');
    // The files do not state the step. At this one, the reference's nuclei are about as deep as wide.
    const sources = ['*C01O00036_TIF-OVR.tif', '*_NUC_SEG3D_*'].map((pattern) => ({
      path: folder,
      pattern,
      pixel_size: 1,
      z_step: 1.85
    }));
    for (const [i, source] of sources.entries())
      await runTask('Convert images', { zarr_dir, sources: [source], output_name: `${i}` });
    await run('Segment nuclei', `${zarr_dir}/0.zarr`, { channel: { index: 0 } });
    const [found, truth] = await Promise.all(
      ['0.zarr/labels/nuclei', '1.zarr'].map(async (path) => {
        const { finest } = await open(`${zarr_dir}/${path}`);
        return (await readStack(volumeOfLevel(finest), 0, 0, wholeBox(finest.size))).data;
      })
    );
    // The fifth is the remains of a dead cell.
    expect(matchLabels(found, truth)).toEqual({ matched: 4, found: 5, truth: 4 });
  });

  test.each([
    ['as they are', 0.9, unchanged, unchanged],
    ['flipped', 0.89, flipped, flipped],
    ['with gain and offset', 0.9, amplified, unchanged],
    ['with added noise', 0.87, noisier, unchanged],
    ['at half size', 0.87, scaled(0.5), scaled(0.5)],
    ['at double size', 0.89, scaled(2), scaled(2)]
  ])('on the DSB 2018 images %s exceeds %d', (_, least, changeImage, changeTruth) => {
    expect(dsbF1(changeImage, changeTruth)).toBeGreaterThan(least);
  });
});
