import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { listFiles } from '$lib/disk/listing';
import { mainJob, NUCLEI, writeAcquisition } from '../support/acquisition';
import { planeOf, tableOf } from '../support/drawn-images';
import { startRehearsing } from '../support/rehearsing';
import { cardioFolder, shared, sharedIsMissing } from '../support/shared';

const channel = { wavelength_id: 'A01_C01' };
const nuclei = (more) => ['Segment nuclei', { args_parallel: { channel, ...more } }];
const scripted = (plan) => ['scripted', { args_parallel: { script: { 0: plan } } }];

const scratchOf = ({ home }) =>
  join(
    home,
    'cache',
    readdirSync(join(home, 'cache')).find((name) => name.startsWith('previews-'))
  );
const bytesIn = async (folder) =>
  Object.fromEntries(
    (await listFiles(folder)).map(({ path }) => [path, readFileSync(join(folder, path), 'base64')])
  );

async function smallPlate(env) {
  const app = await startRehearsing(env);
  const wells = { 2: NUCLEI, 3: NUCLEI.slice(1) };
  return { ...app, steps: mainJob(await writeAcquisition(join(app.folder, 'raw'), wells)) };
}

test.skipIf(sharedIsMissing)(
  "previews of a raw well and of one field equal the job's results",
  async () => {
    const app = await startRehearsing();
    const perField = nuclei({ roi_table: 'FOV_ROI_table', output_label: 'per_field' });
    const steps = mainJob(cardioFolder, { convert: { output_name: 'cardio' } });
    const byField = [
      ...steps.slice(0, 2),
      perField,
      ['Measure objects', { args_parallel: { label: 'per_field' } }]
    ];
    const whole = await app.preview(steps, { place: { field: 'whole' } });
    const second = await app.preview(byField, { place: { near: { x: 2000, y: 5 } } });
    expect([whole.result.cautions, second.setting.field, existsSync(app.dir)]).toEqual([
      [],
      'Field 2',
      false
    ]);
    expect((await app.preview(steps.slice(0, 3))).result.cautions).toEqual([
      expect.stringContaining('Choose "Whole well"')
    ]);

    expect((await app.run([...steps, ...byField.slice(2)])).status).toBe('done');
    const real = join(app.dir, 'cardio_mip.zarr/B/03/0');
    const [ofWell, ofField] = [whole, second].map(({ result }) =>
      join(scratchOf(app), result.image)
    );
    const idsOf = async (image, name) => (await planeOf(join(image, 'labels', name))).data;
    const [previewed, stored] = [await idsOf(ofWell, 'nuclei'), await idsOf(real, 'nuclei')];
    expect([previewed.length, previewed.filter((id, i) => id !== stored[i]).length]).toEqual([
      2560 * 1080,
      0
    ]);
    expect(await tableOf(ofWell, 'nuclei_features')).toEqual(
      await tableOf(real, 'nuclei_features')
    );

    // The job numbers the second field's objects after the first's, and places them in the well.
    const [part, all] = [
      await tableOf(ofField, 'per_field_features'),
      await tableOf(real, 'per_field_features')
    ];
    const before = all.label.length - part.label.length;
    expect([part.label.length > 700, before > 700]).toEqual([true, true]);
    const [ids, allIds] = [await idsOf(ofField, 'per_field'), await idsOf(real, 'per_field')];
    const inWell = (i) => allIds[Math.floor(i / 1280) * 2560 + 1280 + (i % 1280)];
    expect(ids.filter((id, i) => (id && id + before) !== inWell(i)).length).toBe(0);
    const differing = Object.keys(part).filter((name) =>
      part[name].some((value, row) => !Object.is(value, all[name][before + row]))
    );
    expect(differing.filter((name) => !/^label$|_x$/.test(name))).toEqual([]);
  }
);

test('a preview starts at the results that the dataset has, and leaves it as it was', async () => {
  const app = await smallPlate();
  const { api, place, steps } = app;
  await app.run(steps);
  const everything = async () => [
    await bytesIn(app.dir),
    await api.queryImages({ ...place, body: {} }),
    await api.listProjectJobs(place)
  ];
  const before = await everything();
  const larger = [...steps.slice(0, 2), nuclei({ diameter: 12 }), steps[3]];
  const at = { first: 2, place: { name: 'B03' } };
  expect(await app.preview(larger.slice(0, 3), at)).toMatchObject({
    ran: [2],
    setting: { names: ['B02', 'B03'], name: 'B03' },
    result: { labels: [{ name: 'nuclei', count: 2 }] }
  });
  expect(await app.preview(larger, at)).toMatchObject({
    ran: [3],
    result: { table: { name: 'nuclei_features', label: 'nuclei' } }
  });
  const corrected = await app.preview([steps[0], ['Correct illumination']], { first: 1 });
  expect([corrected.result.hasNewPixels, corrected.result.cautions.at(-1)]).toEqual([
    true,
    expect.stringContaining('from the whole plate')
  ]);
  expect(await everything()).toEqual(before);
});

test('steps are cached by their arguments, and by the files that they came from', async () => {
  const app = await smallPlate();
  const { steps } = app;
  const ranFor = async (...tried) => (await app.preview(tried)).ran;
  expect(await ranFor(...steps)).toEqual([1, 2, 3]);
  expect(await ranFor(...steps.slice(0, 3))).toEqual([]);
  expect(await ranFor(...steps.slice(0, 2), nuclei({ sensitivity: 0.6 }), steps[3])).toEqual([
    2, 3
  ]);
  await writeAcquisition(join(app.folder, 'raw'), { 2: NUCLEI.slice(2), 3: [] });
  expect(await app.preview(steps.slice(0, 3))).toMatchObject({
    ran: [1, 2],
    result: { labels: [{ count: 1 }] }
  });
});

test('a failure names its step, and still shows the image', async () => {
  const { preview, steps } = await smallPlate();
  expect(
    await preview([...steps.slice(0, 2), nuclei({ channel: { label: 'GFP' } }), steps[3]])
  ).toMatchObject({
    input: { image: expect.stringContaining('_mip.zarr/B/02/0') },
    failure: { step: 2, message: expect.stringContaining('no channel named "GFP"') }
  });
  expect((await preview([nuclei()])).failure.message).toContain('There are no images');
  expect(
    (
      await preview([
        ...steps.slice(0, 2),
        ['Measure objects', { type_filters: { registered: true } }]
      ])
    ).failure
  ).toMatchObject({
    step: 2,
    message: expect.stringContaining('gets none')
  });
});

test("a package's task waits to be asked, shows its log, and ends when the request does", async () => {
  const app = await smallPlate();
  const [convert] = app.steps;
  const talking = [convert, scripted({ say: 'Hello from outside' })];
  expect(await app.preview(talking)).toMatchObject({ waiting: 1, ran: [] });
  expect((await app.preview(talking, { runs_packages: true })).result.lines).toContain(
    'Hello from outside'
  );
  expect((await app.preview([...talking, nuclei()])).result.labels).toHaveLength(1);
  const failing = await app.preview([convert, scripted({ say: 'ValueError: no luck', exit: 1 })], {
    runs_packages: true
  });
  expect(failing.failure).toMatchObject({ step: 1, message: expect.stringContaining('no luck') });

  const stopper = new AbortController();
  const unfinished = () => readdirSync(scratchOf(app)).filter((name) => name.startsWith('.'));
  await app.post(
    '/previews',
    [convert, scripted({ sleep: 600_000 })],
    { runs_packages: true },
    stopper.signal
  );
  const isRunning = () =>
    readdirSync(scratchOf(app), { recursive: true }).some((path) => path.endsWith('args.json'));
  await vi.waitUntil(isRunning, { timeout: 20_000 });
  stopper.abort();
  await vi.waitFor(() => expect(unfinished()).toEqual([]), { timeout: 20_000 });
});

test('scratch space keeps to its cap, and goes when the server stops', async () => {
  const app = await smallPlate({ PLATEWORK_PREVIEW_MB: '0.6' });
  const { steps } = app;
  for (let diameter = 8; diameter < 18; diameter++) {
    const { result } = await app.preview([...steps.slice(0, 2), nuclei({ diameter })]);
    expect(result.labels).toHaveLength(1);
  }
  const folder = scratchOf(app);
  const files = (await listFiles(folder)).filter(({ path }) => !path.endsWith('state.json'));
  expect(readdirSync(folder).length).toBeLessThan(10);
  expect(files.reduce((sum, { size }) => sum + size, 0)).toBeLessThan(0.6 * 2 ** 20);
  await app.server.stop();
  expect(existsSync(folder)).toBe(false);

  const cramped = await smallPlate({ PLATEWORK_PREVIEW_MB: '0.1' });
  expect((await cramped.preview(cramped.steps)).failure.message).toContain(
    'raise PLATEWORK_PREVIEW_MB'
  );
});

test('previews need a sign-in, and show nothing from outside the allowed folders', async () => {
  const [app, other] = [await smallPlate(), await smallPlate()];
  const { origin, fetch: signedIn } = app.server;
  const { result } = await app.preview(app.steps);
  const file = `/previews/${result.image}/.zattrs`;
  const [key] = result.image.split('/');
  const replies = await Promise.all([
    signedIn(file),
    fetch(origin + file),
    fetch(`${origin}/previews`, { method: 'POST' }),
    fetch(`${origin}/checks`, { method: 'POST' }),
    signedIn(`/previews/${key}/..%2F..%2F..%2Fplatework.db`),
    app.post('/previews', app.steps, { dataset_id: 99 }),
    app.post('/previews', [])
  ]);
  expect(replies.map(({ status }) => status)).toEqual([200, 401, 401, 401, 404, 404, 422]);
  const refused = await app.preview(other.steps);
  expect([refused.failure.message, refused.setting]).toEqual([
    expect.stringContaining('outside the folders'),
    undefined
  ]);
});

test.skipIf(sharedIsMissing)(
  'registration is previewed as a shift between the chosen channels',
  async () => {
    const { preview } = await startRehearsing();
    const sources = ['R0', 'R1'].map((name) => ({
      path: shared(`data/raw/organoids-two-rounds/${name}`)
    }));
    const steps = [
      ['Convert images', { args_non_parallel: { sources } }],
      ['Calculate registration', { args_parallel: { channel: { wavelength_id: 'A04_C01' } } }],
      ['Find registration consensus'],
      ['Apply registration']
    ];
    const { alignment } = (await preview(steps.slice(0, 2))).result;
    expect(alignment.moves.map(({ by }) => by)).toEqual([{ x: -70, y: 29, z: 0 }]);
    expect((await preview(steps)).result).toMatchObject({
      hasNewPixels: true,
      alignment: { channels: alignment.channels, moves: [] }
    });
  }
);
