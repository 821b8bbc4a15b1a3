import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serveFiles } from '../support/file-server';
import { install, packageNamed } from '../support/manifests';
import { shared, sharedIsMissing } from '../support/shared';
import { button, chooseFile, expect, expectAccessible, field, link, step, test } from './fixtures';
import { openWorkbench } from './workbench';

const nullable = (schema, more) => ({ anyOf: [schema, { type: 'null' }], ...more });

/** Opens a form in the sandbox, and gives a check of the JSON beside it. */
async function tryOut(page, app, properties, more) {
  const task = {
    name: 'T',
    args_schema_parallel: properties && { type: 'object', properties, ...more }
  };
  await app.open('/sandbox');
  await chooseFile(page, 'Choose a file', ['m.json', JSON.stringify({ task_list: [task] })]);
  return (expected) =>
    expect
      .poll(async () => JSON.parse(await page.getByLabel('as JSON').inputValue()))
      .toEqual(expected);
}

test('false, 0, None and unset stay apart, and each change can be reset', async ({ page, app }) => {
  const gives = await tryOut(page, app, {
    count: nullable({ type: 'integer' }),
    size: nullable(
      { type: 'number' },
      { default: 5, description: 'Missing description for size.' }
    ),
    flag: { type: 'boolean' },
    window: { type: 'object', properties: { start: { type: 'integer', default: 1 } } }
  });
  await gives({ size: 5 });
  await expect(page.getByText('Missing description')).toHaveCount(0);
  await field(page, 'Count').fill('0');
  await button(page, 'None for Size').click();
  await field(page, 'Flag').selectOption('Off');
  await field(page, 'Use Window').check();
  await gives({ count: 0, size: null, flag: false, window: { start: 1 } });
  await expectAccessible(page);

  await field(page, 'Start').fill(' 1e3 ');
  await field(page, 'Use Window').uncheck();
  await button(page, 'None for Count').click();
  await button(page, 'Reset Size to 5').click();
  await expect(field(page, 'Size')).toBeFocused();
  await button(page, 'Clear Flag').click();
  await gives({ count: null, size: 5 });
  await field(page, 'Use Window').check();
  await gives({ count: null, size: 5, window: { start: 1000 } });
});

test('lists reorder, trees grow, and a part without a widget is JSON', async ({ page, app }) => {
  const tree = { type: 'object', properties: { branch: { $ref: '#/$defs/Tree' } } };
  const gives = await tryOut(
    page,
    app,
    {
      names: { type: 'array', items: { type: 'string' }, default: ['a', 'b', 'c'] },
      tree: { $ref: '#/$defs/Tree' },
      either: { anyOf: [{ type: 'string' }, { type: 'array' }] }
    },
    { $defs: { Tree: tree }, additionalProperties: false }
  );
  await button(page, 'Move name 1 down').press('Enter');
  await page.keyboard.press('Enter');
  await button(page, 'Remove name 1').click();
  await field(page, 'Use Tree').check();
  await field(page, 'Use Branch').check();
  await field(page, 'Either').fill('[1,\n 2 3]');
  await expect(field(page, 'Either')).toHaveAccessibleDescription(
    /line 2, column 4: a comma is missing/
  );
  await field(page, 'Either').fill('[1, 2]');
  await gives({ names: ['c', 'a'], tree: { branch: {} }, either: [1, 2] });
  await expect(button(page, 'Add setting')).toHaveCount(0);
});

test('a task without a schema gets free settings, but not the reserved ones', async ({
  page,
  app
}) => {
  const gives = await tryOut(page, app, undefined);
  await button(page, 'Add setting').click();
  await page.keyboard.type('9');
  await field(page, 'Value for “9”').fill('007');
  await button(page, 'Add setting').click();
  await page.keyboard.type('1 zarr');
  await field(page, 'Kind of Value for “1 zarr”').selectOption('Number');
  await field(page, 'Value for “1 zarr”').pressSequentially('0,50');
  await gives({ 9: '007', '1 zarr': 0.5 });
  for (const [name, reason] of [
    ['zarr_url', /filled in when the step runs/],
    ['9', /already used/]
  ]) {
    await field(page, 'Name of setting 2').fill(name);
    await expect(field(page, 'Name of setting 2')).toHaveAccessibleDescription(reason);
  }
  await gives({ 9: '007', '[unfinished name 1] 9': 0.5 });
  await expect(page.getByRole('status')).toContainText('Give this entry a name of its own');
  await expectAccessible(page);
});

test('a path is pasted with its quotes, or picked', async ({ page, app }) => {
  writeFileSync(join(app.folder, 'my model.ilp'), '');
  const gives = await tryOut(page, app, {
    model_path: { type: 'string' },
    color: { type: 'string' }
  });
  await field(page, 'Model path').fill(` "${app.folder}"\n`);
  await field(page, 'Color').fill('#00ff7f');
  await gives({ model_path: app.folder, color: '00ff7f' });
  await button(page, 'Browse').click();
  await button(page, 'my model.ilp').click();
  await gives({ model_path: join(app.folder, 'my model.ilp'), color: '00ff7f' });
});

test('an endless schema is refused, and an author’s markup stays harmless', async ({
  page,
  app
}) => {
  await tryOut(page, app, { again: { $ref: '#' } }, { required: ['again'] });
  await expect(page.getByRole('alert')).toContainText('The schema nests without end');

  const docs_info =
    '# Use\n<img src="/x" onerror="document.title=1"><script>document.title=1</script>\n\n[run](javascript:alert(1)) ![plot](https://example.org/a.png) **bold**';
  await chooseFile(page, 'Choose a file', [
    'm.json',
    JSON.stringify({ task_list: [{ name: 'T', docs_info }] })
  ]);
  await expect(link(page, 'plot')).toHaveAttribute('href', 'https://example.org/a.png');
  await expect(page.locator('main :is(img, script, [onerror], [href^=java])')).toHaveCount(0);
});

test.describe('with real tasks', () => {
  test.skip(sharedIsMissing, 'It needs the manifests in ../shared.');

  test('the sandbox opens a task by address, and a long form can be searched', async ({
    page,
    app
  }) => {
    let close;
    const { origin } = await serveFiles(shared('data/manifests'), (each) => (close = each));
    const manifest = `${origin}/fractal-lif-converters-0.7.0.json`;
    await app.open(
      `/sandbox?${new URLSearchParams({ manifest, task: 'Convert Lif Image to OME-Zarr' })}`
    );
    await page.getByRole('button', { name: 'Add acquisition' }).click().finally(close);
    await expect(page.getByLabel('Non-parallel arguments as JSON')).toHaveValue(
      /"acquisitions": \[\s+\{/
    );
    await expect(page.locator('[data-path$="num_levels"]')).toHaveCount(0);
    await field(page, 'Search the settings').fill('levels');
    await expect(page.locator('[data-path$="num_levels"]')).toBeVisible();
    await expect(page.locator('[data-path="acquisitions"]')).toHaveCount(0);
    await field(page, 'Search the settings').fill('a');
    await expectAccessible(page);
  });

  test('a form offers what earlier steps will make, and then what the images have', async ({
    page,
    app
  }) => {
    const { stored } = await openWorkbench(app, {
      convert: { channels: [{ wavelength_id: 'A01_C01', label: 'DAPI', color: '0000FF' }] },
      async prepare(api, ids) {
        const tasks = await install(api, packageNamed('fractal-tasks-core-1.6.0'));
        await api.addSteps({
          ...ids,
          body: [{ task_id: tasks.find(({ name }) => name === 'Cellpose Segmentation').id }]
        });
      }
    });
    async function expectOffers(label, offers) {
      await field(page, label).click();
      await expect(page.getByRole('listbox').getByRole('option')).toHaveText(offers);
      await page.keyboard.press('Escape');
    }
    await expect(step(page, 'Cellpose')).toContainText('Needs your input');
    await expectOffers('Channel', ['DAPI A01_C01 · from step 1']);
    await expectOffers('Input Roi Table', [
      /FOV_ROI_table/,
      /well_ROI_table/,
      'nuclei_ROI_table from step 3',
      'nuclei_features from step 4'
    ]);

    await link(page, 'Run part…').click();
    await page.getByLabel('To step').selectOption('2. Project along Z');
    await button(page, 'Run steps 1 to 2').click();
    await expect(step(page, 'Project along Z')).toContainText('Done');
    await step(page, 'Cellpose').click();
    await expectOffers('Channel', ['DAPI A01_C01', 'A01_C02']);
    await field(page, 'Level').click();
    await page.getByRole('option', { name: '0 full size · 0.5 µm a pixel' }).click();

    const channel = () => stored().then((steps) => steps[4].args_parallel?.channel);
    await field(page, 'Channel').press('ArrowDown');
    await expect(page.getByRole('option', { name: 'DAPI' }).locator('.dot')).toHaveCSS(
      'background-color',
      'rgb(0, 0, 255)'
    );
    await expectAccessible(page);
    await field(page, 'Channel').press('Enter');
    await expect.poll(channel).toMatchObject({ label: 'DAPI' });
    await field(page, 'Choose Channel by').selectOption('Wavelength id');
    await expect.poll(channel).toMatchObject({ wavelength_id: 'A01_C01' });
    expect([await channel(), (await stored())[4].args_parallel.level]).toEqual([
      expect.not.objectContaining({ label: 'DAPI' }),
      0
    ]);
  });
});

test('an item takes what it remembers with it, and a search points into parts that are off', async ({
  page,
  app
}) => {
  const kind = (name, more) => ({ type: 'object', properties: { kind: { const: name }, ...more } });
  const filler = Object.fromEntries([...'abcdefghijkl'].map((name) => [name, { type: 'string' }]));
  const items = {
    oneOf: [kind('blur', { sigma: { type: 'number', default: 2 } }), kind('median')],
    discriminator: { propertyName: 'kind' }
  };
  const gives = await tryOut(page, app, {
    filters: { type: 'array', items, default: [{ kind: 'blur', sigma: 7 }, { kind: 'median' }] },
    ...filler
  });
  await field(page, 'Filter 1').selectOption('median');
  await button(page, 'Remove filter 1').click();
  await field(page, 'Search the settings').fill('sigma');
  await expect(page.getByText('“sigma” is in here')).toHaveCount(1);
  await field(page, 'Filter 1').selectOption('blur');
  await gives({ filters: [{ kind: 'blur', sigma: 2 }] });
});
