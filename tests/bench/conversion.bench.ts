import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { BlockCache } from '../../src/lib/ngff/block-cache';
import { FIRST_PLANE, planesBetween } from '../../src/lib/ngff/volume';
import { Hdf5File } from '../../src/tasks/readers/files/hdf5';
import { imaris } from '../../src/tasks/readers/imaris';
import { workflowFile } from '../support/acquisition';
import { platework, scratch } from '../support/platework';
import { compiled, prepare } from '../support/python.js';
import { projectRoot, sharedIsMissing } from '../support/shared';

const RUNS = 3;
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.log(`${process.resourceUsage().maxRSS}`))';

let folder, python;
const helper = (...args) =>
  execFileSync(python, ['tests/bench/conversion.py', ...args.map(String)], { stdio: 'pipe' });
const remove = (path) => rmSync(path, { recursive: true, force: true });

async function timed(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Takes turns, so that both meet the same moods of the machine. */
async function race(name, contenders, target) {
  const times = contenders.map(() => []);
  for (let run = 0; run < RUNS; run++) {
    for (const [i, work] of contenders.entries()) times[i].push(await timed(() => work(run)));
  }
  const [ours, theirs] = times.map((each) => each.toSorted((a, b) => a - b)[RUNS >> 1]);
  const all = times.map((each) => each.map((time) => time.toFixed(2)).join(', '));
  console.log(
    `${name}: ${all.join(' s against ')} s. Medians: ${(theirs / ours).toFixed(1)}× (target: ${target}×)`
  );
}

/** One unit in a process of its own. */
async function unit(name, args) {
  const [input, output] = [join(folder, 'in.json'), join(folder, 'out.json')];
  writeFileSync(input, JSON.stringify(args));
  remove(output);
  const command = [
    '--import',
    REPORT_MEMORY,
    join(projectRoot, 'dist/node/platework.js'),
    'task',
    name
  ];
  let kilobytes;
  const seconds = await timed(() => {
    kilobytes = Number(
      execFileSync(process.execPath, [...command, '--args-json', input, '--out-json', output], {
        stdio: 'pipe'
      })
    );
  });
  return {
    seconds,
    megabytes: Math.round((kilobytes * 1024) / 1e6),
    output: JSON.parse(readFileSync(output, 'utf8'))
  };
}

test.skip(sharedIsMissing, 'Its pixels come from the cardio acquisition in ../shared.');
test.beforeAll(() => void (python = compiled(prepare('bench', 12, [], '.cache/converters'))));
test.beforeEach(() => void (folder = scratch(() => {})));
test.afterEach(() => remove(folder));

test('24 wells, against fractal-uzh-converters', async () => {
  const [source, workflow] = [join(folder, 'raw'), join(folder, 'workflow.json')];
  helper('plate', source);
  writeFileSync(
    workflow,
    JSON.stringify(
      workflowFile([['Convert images', { args_non_parallel: { sources: [{ path: source }] } }]])
    )
  );
  const ours = async (run) =>
    expect(
      (
        await platework(
          'run',
          workflow,
          '--zarr-dir',
          join(folder, `ours${run}`),
          '--home',
          join(folder, `home${run}`)
        )
      ).code
    ).toBe(0);
  await race(
    '24 wells',
    [
      ours,
      (run) => helper('convert', source, join(folder, `theirs${run}`), availableParallelism())
    ],
    3
  );
});

for (const codec of ['gzip', 'lz4']) {
  test(`Imaris with ${codec}, against reading plane by plane`, async () => {
    const path = join(folder, 'stack.ims');
    helper('imaris', path, codec);
    const [image] = (await imaris.index(path)).images;
    const size = { ...image.channels[0].size, c: 1 };
    const target = {
      x: 0,
      y: 0,
      width: size.x,
      height: size.y,
      data: new Uint16Array(size.x * size.y)
    };
    async function cached() {
      const pixels = await imaris.pixels(image, new BlockCache());
      for (const plane of planesBetween(FIRST_PLANE, size)) await pixels.paint(plane, target);
      pixels.close();
    }
    async function uncached() {
      const file = await Hdf5File.open(path);
      for (let z = 0; z < size.z; z++)
        file.read('DataSet/ResolutionLevel 0/TimePoint 0/Channel 0/Data', (array) =>
          array.slice([[z, z + 1]])
        );
      file.close();
    }
    await race(`Imaris, ${codec}`, [cached, uncached], 5);
  });
}

for (const layout of ['tiles', 'strips']) {
  test(`40,000 × 40,000 pixels in ${layout}, and a tenth of that`, async () => {
    const results = [];
    for (const edge of [12_648, 40_000]) {
      const [path, zarr_dir] = [join(folder, 'large.tif'), join(folder, 'out')];
      helper('large', path, edge, layout);
      const plan = await unit('Convert images', { zarr_dir, sources: [{ path }] });
      const [call] = plan.output.parallelization_list;
      const steps = { Planning: plan, Converting: await unit('Convert images', call) };
      remove(path);
      if (layout === 'tiles')
        steps.Exporting = await unit('Export OME-TIFF', { zarr_url: call.zarr_url });
      remove(zarr_dir);
      results.push(steps);
    }
    for (const [name, large] of Object.entries(results[1])) {
      const small = results[0][name];
      console.log(
        `${name}, ${layout}: ${large.megabytes} MB (target: under 500), ${large.seconds.toFixed(1)} s against ${small.seconds.toFixed(1)} s, ${(large.seconds / small.seconds).toFixed(1)}× (target: 11×)`
      );
    }
  });
}
