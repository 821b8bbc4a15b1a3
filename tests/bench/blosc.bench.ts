import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from '@playwright/test';
import { build } from 'vite';
import { encodeBlosc } from '../../src/lib/zarr/blosc/encode';
import { projectRoot } from '../support/shared';
import { inNewBrowser } from './filming';
import { BENCH_FOLDER, drawPlane } from './stores';

test('decoding a 2160 × 2560 plane of Blosc-LZ4', async () => {
  const outDir = join(BENCH_FOLDER, 'blosc');
  const lib = {
    entry: join(projectRoot, 'tests/bench/blosc-race.ts'),
    formats: ['es'],
    fileName: () => 'race.js'
  };
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    build: { outDir, lib, rolldownOptions: { output: { codeSplitting: false } } }
  });
  const chunk = encodeBlosc(new Uint8Array(drawPlane(0, 0).data.buffer), 2);

  const inNode = await (await import(pathToFileURL(join(outDir, 'race.js')).href)).race(chunk);
  const inBrowser = await inNewBrowser((page) =>
    page.evaluate(
      async ([code, base64]) => {
        const { race } = await import(
          URL.createObjectURL(new Blob([code], { type: 'text/javascript' }))
        );
        return race(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
      },
      [readFileSync(join(outDir, 'race.js'), 'utf8'), Buffer.from(chunk).toString('base64')]
    )
  );
  for (const [place, times] of Object.entries({ Node: inNode, Chromium: inBrowser })) {
    const figures = Object.entries(times).map(
      ([name, ms]) => `${name} ${ms.toFixed(1)} ms (${(times.numcodecs / ms).toFixed(1)}×)`
    );
    console.log(`Blosc in ${place}: ${figures.join(', ')}`);
  }
});
