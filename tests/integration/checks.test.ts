import { existsSync, readdirSync, statfsSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { provenanceOf } from '$lib/ngff/provenance';
import { version } from '../../package.json';
import { mainJob, workflowFile, writeAcquisition } from '../support/acquisition';
import { open } from '../support/drawn-images';
import { platework, scratch } from '../support/platework';
import { startRehearsing } from '../support/rehearsing';
import { put } from '../support/stores';

const convert = { channels: [{ wavelength_id: 'A01_C01', label: 'DAPI' }] };
const step = (name, args) => [name, { args_parallel: args }];
const nuclei = (more) => step('Segment nuclei', { channel: { label: 'DAPI' }, ...more });

async function smallPlate() {
  const app = await startRehearsing();
  const source = await writeAcquisition(join(app.folder, 'raw'));
  const found = async (steps, more) =>
    (await app.check(steps, more)).findings.map(
      ({ step, field, severity, message }) => `${severity} ${step} ${field}: ${message}`
    );
  return { ...app, source, found, steps: mainJob(source, { convert, channel: { label: 'DAPI' } }) };
}

test('each kind of mistake is found on its field, before anything is converted', async () => {
  const { found, steps, source, dir } = await smallPlate();
  const [first, project] = steps;
  const cases = [
    [steps],
    [
      [first, nuclei({ channel: { label: 'dapy' } })],
      /^error 1 args_parallel.channel: .*no channel "dapy". Did you mean "DAPI"/
    ],
    [
      [first, nuclei({ channel: { wavelength_id: 'A01_C03' } })],
      /^error 1 .*wavelength id "A01_C03". Did you mean/
    ],
    [
      [first, nuclei(), step('Measure objects', { label: 'nuclie' })],
      /^error 2 args_parallel.label: .*Did you mean "nuclei"/
    ],
    [
      [first, ['Measure objects'], nuclei()],
      /^error 1 args_parallel.label: .*Put the step that makes it before/
    ],
    [
      [first, nuclei(), project, ['Measure objects']],
      /^error 3 args_parallel.label: There will be no label image "nuclei"/
    ],
    [
      [first, nuclei({ roi_table: 'FOV_table' })],
      /^error 1 args_parallel.roi_table: .*Did you mean "FOV_ROI_table"/
    ],
    [
      mainJob(`${source}w`),
      /^error 0 args_non_parallel.sources.0.path: .*does not exist. Did you mean "raw"/
    ],
    [mainJob(source, { convert: { wells: ['H12'] } }), /^error 0 args_non_parallel.wells: .*H12/],
    [[nuclei()], /^error 0 type_filters: This step will get no images/],
    [
      [first, ['Segment nuclei', { ...nuclei()[1], type_filters: { is_3D: false } }]],
      /^error 1 type_filters: .*2D images, and will get none/
    ],
    [
      [first, ['Project along Z', { type_filters: { is_3D: false } }]],
      /^error 1 type_filters: This task needs 3D images/
    ],
    [
      [first, nuclei(), nuclei()],
      /^warning 2 args_parallel.output_label: This would replace .* from step 2/
    ],
    [
      [first, nuclei(), nuclei({ overwrite: false })],
      /^error 2 args_parallel.output_label: The next run would stop at .* "Replace earlier results" is off/
    ],
    [
      [first, ['scripted'], step('Measure objects', { label: 'cells' })],
      /^warning 2 .*unless an earlier step from a package makes it/
    ]
  ];
  for (const [tried, ...expected] of cases)
    expect
      .soft(await found(tried))
      .toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  expect(existsSync(dir)).toBe(false);
});

test("after a run, a step may replace its own results but is warned of another's, and of changed inputs", async () => {
  const { found, check, run, steps, source } = await smallPlate();
  await run(steps);
  expect(await found(steps)).toEqual([]);
  expect(
    await found([
      step('Segment by threshold', { channel: { label: 'DAPI' }, output_label: 'nuclei' })
    ])
  ).toEqual([expect.stringMatching(/^warning 0 .*"nuclei" that "Segment nuclei" made/)]);
  const ran_at = new Date(Date.now() + 5).toISOString();
  const asRun = steps.map(([name, settings]) => [name, { ...settings, ran_at }]);
  expect((await check(asRun)).outdated).toEqual([]);
  utimesSync(join(source, readdirSync(source)[0]), 1, 1);
  expect((await check(asRun)).outdated).toEqual([0]);
});

test('images that cannot fit on the disk are reported', async () => {
  const { found, folder } = await smallPlate();
  const { bavail, bsize } = statfsSync(folder);
  // An array without chunks takes no room.
  const edge = Math.ceil(Math.sqrt(20 * bavail * bsize));
  const path = join(folder, 'huge.zarr');
  put(join(path, '.zgroup'), { zarr_format: 2 });
  put(join(path, '.zattrs'), {
    multiscales: [
      {
        version: '0.4',
        axes: ['y', 'x'].map((name) => ({ name, type: 'space' })),
        datasets: [{ path: '0', coordinateTransformations: [{ type: 'scale', scale: [1, 1] }] }]
      }
    ]
  });
  put(join(path, '0/.zarray'), {
    zarr_format: 2,
    shape: [edge, edge],
    chunks: [1024, 1024],
    dtype: '<u2',
    compressor: null,
    fill_value: 0,
    order: 'C',
    filters: null
  });
  expect(await found(mainJob(path).slice(0, 1))).toEqual([
    expect.stringMatching(/^error 0 .*take up to .* and the disk has .* free/)
  ]);
});

test('`platework run --check` reports mistakes by its exit code, and writes nothing', async () => {
  const folder = scratch(onTestFinished);
  const source = await writeAcquisition(join(folder, 'raw'));
  function check(steps) {
    writeFileSync(join(folder, 'workflow.json'), JSON.stringify(workflowFile(steps)));
    return platework(
      'run',
      join(folder, 'workflow.json'),
      '--check',
      '--zarr-dir',
      join(folder, 'out'),
      '--home',
      join(folder, 'home')
    );
  }
  expect(await check(mainJob(source))).toEqual({
    code: 0,
    stdout: 'Ready to run: 0 errors, 0 warnings. Nothing was written.\n',
    stderr: ''
  });
  const { code, stdout } = await check([
    ...mainJob(source, { convert, channel: { label: 'DAP' } }),
    nuclei({ output_label: 'more', sensitivity: 7 })
  ]);
  expect([code, ...stdout.trim().split('\n')]).toEqual([
    1,
    'error: Step 3, Segment nuclei, channel: There will be no channel "DAP". Did you mean "DAPI"?',
    expect.stringMatching(/^error: Step 5, Segment nuclei, sensitivity: /),
    'It would fail: 2 errors, 0 warnings. Nothing was written.'
  ]);
  expect(readdirSync(folder).sort()).toEqual(['raw', 'workflow.json']);
});

test('each image, label and table records its task, version, arguments and inputs', async () => {
  const { run, steps, dir, source } = await smallPlate();
  await run(steps);
  const [stack, flat] = [
    await open(join(dir, 'small.zarr/B/02/0')),
    await open(join(dir, 'small_mip.zarr/B/02/0'))
  ];
  const groups = [
    stack.group,
    await stack.table('FOV_ROI_table'),
    flat.group,
    (await flat.label('nuclei')).group,
    await flat.table('nuclei_ROI_table'),
    await flat.table('nuclei_features')
  ];
  const made = (task, args, ...names) => ({
    task,
    version,
    arguments: args,
    inputs: names.map((name) => ({ name: expect.stringContaining(name) }))
  });
  const converted = made('Convert images', { sources: [{ path: source }] }, source);
  const segmented = made(
    'Segment nuclei',
    { channel: { label: 'DAPI' }, sensitivity: 0.5 },
    'small_mip.zarr/B/02/0'
  );
  expect(groups.map(provenanceOf)).toMatchObject([
    converted,
    converted,
    made('Project along Z', { method: 'maximum' }, 'small.zarr/B/02/0'),
    segmented,
    segmented,
    made('Measure objects', { label: 'nuclei' }, 'small_mip.zarr/B/02/0', 'nuclei')
  ]);
});
