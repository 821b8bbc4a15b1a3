import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { test } from '@playwright/test';
import { workflowFile } from '../support/acquisition';
import { scratch } from '../support/platework';
import { compiled, prepareTasksCore } from '../support/python.js';
import { projectRoot, sharedIsMissing } from '../support/shared';

const SCRIPT = 'tests/bench/analysis.py';
const PLATEWORK = [process.execPath, join(projectRoot, 'dist/node/platework.js')];
const IDS = ['A01_C01', 'A01_C02'];

let folder, python;
const at = (...parts) => join(folder, ...parts);
const remove = (path) => rmSync(path, { recursive: true, force: true });
const helper = (...args) =>
  execFileSync(python, [SCRIPT, ...args.map(String)], { stdio: 'pipe', maxBuffer: 2 ** 28 });
const watch = (...command) => JSON.parse(helper('watch', ...command));
const peer = (...args) => watch(python, SCRIPT, ...args);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function saved(name, value) {
  writeFileSync(at(name), JSON.stringify(value));
  return at(name);
}

/** Takes turns, so that all meet the same moods of the machine. Gives each one's median. */
function race(contenders, runs = 3) {
  const results = Array.from({ length: runs }, () => contenders.map((work) => work()));
  return contenders.map((_, i) =>
    Object.fromEntries(
      Object.keys(results[0][i]).map((key) => [key, median(results.map((run) => run[i][key]))])
    )
  );
}

const describe = ({ seconds, megabytes }) =>
  `${seconds.toFixed(2)} s and ${Math.round(megabytes)} MB`;

function compare(name, ours, theirs, target) {
  const inner = theirs.inner
    ? `, or ${(theirs.inner / ours.seconds).toFixed(1)}× without Python's start`
    : '';
  console.log(
    `${name}: ${describe(ours)} against ${describe(theirs)}. ${(theirs.seconds / ours.seconds).toFixed(1)}×${inner} (target: ${target}×)`
  );
}

/** Each step as ours and as Fractal's, with the suffix of the image that Fractal's works on. */
const steps = () => [
  {
    ours: [
      'Correct illumination',
      {
        profiles: IDS.map((wavelength_id) => ({
          channel: { wavelength_id },
          flat_field: at('flat.png'),
          background_level: 100
        }))
      }
    ],
    theirs: [
      'illumination_correction',
      {
        illumination_profiles: {
          folder,
          profiles: Object.fromEntries(IDS.map((id) => [id, 'flat.png']))
        },
        background_correction: {
          model: 'Constant',
          constants: Object.fromEntries(IDS.map((id) => [id, 100]))
        }
      }
    ],
    suffix: ''
  },
  { ours: ['Project along Z', {}], theirs: ['compute_projection_hcs'], suffix: '_illum_corr' },
  {
    ours: ['Segment by threshold', { channel: { index: 0 }, min_size: 2.5 }],
    theirs: [
      'threshold_segmentation',
      {
        channel: { mode: 'index', identifier: '0' },
        output_label_name: 'objects',
        pre_post_process: { post_process: [{ type: 'Size Filter', min_size: 40 }] },
        create_masking_roi_table: { mode: 'Create Masking ROI Table' }
      }
    ],
    suffix: '_illum_corr_mip'
  },
  {
    ours: ['Measure objects', { label: 'objects' }],
    theirs: ['measure_features', { input_label_name: 'objects', overwrite: true }],
    suffix: '_illum_corr_mip'
  }
];

function theirUnit(args, url) {
  const init_args = {
    origin_url: url,
    method: 'Maximum intensity projection',
    overwrite: true,
    new_plate_name: 'theirs.zarr'
  };
  return args ? { ...args, zarr_url: url } : { zarr_url: `${url}_mip`, init_args };
}

function ourJob(plate) {
  const list = steps().map(({ ours: [name, args] }, i) => [
    name,
    { [i === 0 ? 'args_non_parallel' : 'args_parallel']: args }
  ]);
  const workflow = saved(
    'workflow.json',
    workflowFile([['Import OME-Zarr', { args_non_parallel: { path: plate } }], ...list])
  );
  for (const name of ['ours', 'home']) remove(at(name));
  return watch(...PLATEWORK, 'run', workflow, '--zarr-dir', at('ours'), '--home', at('home'));
}

function theirJob(plate, mode) {
  remove(at('theirs.zarr'));
  cpSync(plate, at('theirs.zarr'), { recursive: true });
  const wells = readdirSync(at('theirs.zarr/A')).filter((name) => /^\d/.test(name));
  const units = steps().map(({ theirs: [module, args], suffix }) => [
    module,
    wells.map((well) => theirUnit(args, at('theirs.zarr/A', well, `0${suffix}`)))
  ]);
  const { inner, ...whole } = peer('job', saved('steps.json', units), availableParallelism(), mode);
  return whole;
}

function ourUnit(name, args) {
  remove(at('out.json'));
  return watch(
    ...PLATEWORK,
    'task',
    name,
    '--args-json',
    saved('in.json', args),
    '--out-json',
    at('out.json')
  );
}

test.skip(sharedIsMissing, 'Its pixels come from the cardio acquisition in ../shared.');
test.beforeAll(() => void (python = compiled(prepareTasksCore())));
test.beforeEach(() => {
  folder = scratch(() => {});
  helper('profile', at('flat.png'));
});
test.afterEach(() => remove(folder));

test('correct, project, threshold and measure 24 wells', () => {
  const plate = at('plate.zarr');
  helper('plate', plate, 24);
  const ours = race([() => ourJob(plate)])[0];
  compare('24 wells, against a warm pool', ours, theirJob(plate, 'warm'), 5);
  compare('24 wells, against a process for each unit', ours, theirJob(plate, 'cold'), 5);
});

test('ten times the wells', () => {
  const [few, many] = [24, 240].map(
    (wells) => (helper('plate', at(`${wells}.zarr`), wells), ourJob(at(`${wells}.zarr`)))
  );
  console.log(
    `240 wells: ${describe(many)} against ${describe(few)}. ${(many.seconds / few.seconds).toFixed(1)}× (target: 11×)`
  );
});

test('each task alone on one large image', () => {
  helper('large', at('ours.zarr'));
  // Fractal's illumination task takes its image to be in a plate.
  const theirs = at('theirs.zarr/A/01/0');
  cpSync(at('ours.zarr'), theirs, { recursive: true });
  for (const [
    i,
    {
      ours: [name, args],
      theirs: [module, others],
      suffix
    }
  ] of steps().entries()) {
    const zarr_url = at(`ours${suffix}.zarr`);
    // Its planning takes a process of its own, which counts too.
    const planned = () => {
      const { seconds } = ourUnit(name, { ...args, zarr_urls: [zarr_url], zarr_dir: folder });
      const unit = ourUnit(
        name,
        JSON.parse(readFileSync(at('out.json'), 'utf8')).parallelization_list[0]
      );
      return { ...unit, seconds: seconds + unit.seconds };
    };
    const [own, peers] = race([
      () => {
        remove(
          at(
            ['ours_illum_corr.zarr', 'ours_illum_corr_mip.zarr'][i] ??
              `ours${suffix}.zarr/${i === 2 ? 'labels' : 'none'}`
          )
        );
        return i === 0 ? planned() : ourUnit(name, { ...args, zarr_url });
      },
      () => peer('task', module, JSON.stringify(theirUnit(others, theirs + suffix)))
    ]);
    compare(name, own, peers, 1.5);
  }
});

test('a field of 945 objects, against scikit-image', () => {
  const zarr_url = at('field.zarr');
  helper('field', zarr_url);
  for (const convex_hull of [false, true]) {
    const [ours] = race([() => ourUnit('Measure objects', { zarr_url, convex_hull })]);
    const [theirs] = race([() => peer('regionprops', zarr_url, convex_hull)], convex_hull ? 1 : 3);
    compare(convex_hull ? 'With hulls' : 'Without hulls', ours, theirs, convex_hull ? 10 : 2);
  }
});
