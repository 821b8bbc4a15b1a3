import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createClient } from '../../src/lib/client/client';
import { diskStore } from '../../src/lib/disk/disk-store';
import { encodeJournal } from '../../src/lib/disk/journal';
import { Image } from '../../src/lib/ngff/image';
import { readTable } from '../../src/lib/ngff/tables/read-table';
import { pixelsOf, regionsIn } from '../../src/lib/ngff/tables/regions';
import { sharedIsMissing } from '../support/shared';
import { flat, writeImage, writeZip } from '../support/stores';
import { button, expect, expectAccessible, field, test } from './fixtures';
import { measuredPlate } from './measured-plate';
import { middleColor, middleOf, settled, view } from './screen';

const open = (store, well) => Image.open(diskStore(join(store, well, '0')));

test('a plate is edited after a review that warns of steps and tables, and the edit is undone', async ({
  page,
  app
}) => {
  test.skip(sharedIsMissing, 'The reference tables are in ../shared.');
  const { store } = await measuredPlate(app.folder);
  const api = createClient(app.fetch);
  const { id: project_id } = await api.createProject({ body: { name: 'p' } });
  await api.importDataset({ project_id, body: { name: 'd', zarr_dir: app.folder, images: [] } });
  const segment = (channel) => ({
    task: { pkg_name: 'platework', name: 'Segment nuclei' },
    args_parallel: { channel }
  });
  await api.importWorkflow({
    project_id,
    body: {
      name: 'Count',
      task_list: [segment({ wavelength_id: 'A01_C01' }), segment({ label: 'DAPI' })]
    }
  });
  const file = join(store, 'C/04/0/.zattrs');
  const before = readFileSync(file, 'utf8');

  await view(app, store, { camera: { well: 'B03' } });
  await button(page, 'Metadata').click();
  await field(page, 'Name of DAPI').fill('<i>Hoechst');
  await field(page, 'Pixel size of axis x').fill('1,000');
  await field(page, 'Name of axis y').fill('x');
  await button(page, 'Review changes').click();
  await expect(field(page, 'Pixel size of axis x')).toHaveAccessibleDescription(
    /could mean 1000 or 1/
  );
  for (const axis of 'xy') await field(page, `Pixel size of axis ${axis}`).fill('0,325');
  await button(page, 'Review changes').click();
  await expect(field(page, 'Name of axis y')).toHaveAccessibleDescription(
    /Another axis is named "x"/
  );
  await expect(field(page, 'Name of axis y')).toBeFocused();
  await expectAccessible(page);
  await field(page, 'Name of axis y').fill('y');
  await button(page, 'Review changes').click();

  const editor = page.getByRole('form', { name: 'Metadata' });
  await expect(editor.getByRole('listitem')).toHaveText([
    /Name of DAPI\s+4 images\s+DAPI → <i>Hoechst/,
    /axis y\s+4 images\s+0.65 µm → 0.325 µm/,
    /axis x\s+4 images\s+0.65 µm → 0.325 µm/
  ]);
  await expect(editor.getByRole('status')).toHaveText(
    /^\s*Step 2 of “Count” \(Segment nuclei\) asks for “DAPI”.\s*Choose/
  );
  await expect(editor).toContainText('"FOV_ROI_table", "nuclei_ROI_table" are in µm');
  await expect(editor).toContainText('"nuclei" were measured with the old pixel size');
  await expectAccessible(page);
  expect(readFileSync(file, 'utf8')).toBe(before);

  await button(page, 'Save changes').click();
  await expect(button(page, 'Hide <i>Hoechst')).toBeVisible();
  const image = await open(store, 'B/03');
  const [[, firstField]] = regionsIn(await readTable(await image.table('FOV_ROI_table')), '');
  expect([(await image.label('nuclei')).finest.pixelSize.x, firstField.len_x_micrometer]).toEqual([
    0.325, 208
  ]);

  await page.reload();
  await button(page, 'Undo the last edit of the store').click();
  await expect(button(page, 'Hide DAPI')).toBeVisible();
  expect(readFileSync(file, 'utf8')).toBe(before);
});

test('a file that changed meanwhile is not overwritten, and what was typed is kept', async ({
  page,
  app
}) => {
  const store = writeImage(join(app.folder, 'a.zarr'), flat(200));
  const file = join(store, '.zattrs');
  await view(app, store);
  await button(page, 'Metadata').click();
  await field(page, 'Colour of Grey').fill('#ff0000');
  writeFileSync(file, readFileSync(file, 'utf8').replace('Grey', 'Theirs'));
  await button(page, 'Review changes').click();
  await expect(page.getByRole('alert')).toContainText('has changed since you opened');
  await button(page, 'Read it again, and keep what I typed').click();
  await expect(field(page, 'Name of Theirs')).toHaveValue('Theirs');
  await button(page, 'Review changes').click();
  await button(page, 'Save changes').click();
  await expect(button(page, 'Hide Theirs')).toBeVisible();
  expect(await middleColor(page)).toEqual([200, 0, 0]);
});

test('an interrupted save is announced, and an archive says why it cannot be saved', async ({
  page,
  app
}) => {
  const store = writeImage(join(app.folder, 'a.zarr'), flat(200));
  await view(app, writeZip(store, join(app.folder, 'a.ozx')));
  await button(page, 'Metadata').click();
  await expect(page.getByText('This cannot be saved. Read-only: an archive')).toBeVisible();
  await expect(field(page, 'Name of Grey')).toBeDisabled();

  const before = readFileSync(join(store, '.zattrs'));
  const changes = [
    { path: '.zattrs', before, after: Buffer.from(String(before).replace('Grey', 'Done')) }
  ];
  writeFileSync(
    join(store, '.platework-edit.jsonl'),
    encodeJournal({ summary: 'Name of Grey', changes })
  );
  await view(app, store);
  await expect(page.getByRole('alert')).toContainText('A save was interrupted');
  await button(page, 'Finish it').click();
  await expect(button(page, 'Hide Done')).toBeVisible();
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('a drawn region is saved as the pixels under it', async ({ page, app }) => {
  test.skip(sharedIsMissing, 'The reference labels are in ../shared.');
  const { store } = await measuredPlate(app.folder);
  await view(app, store, { camera: { well: 'B04', x: 400, y: 270, scale: 4 } });
  await settled(page);
  const [x, y] = await middleOf(page);
  await button(page, 'Draw').click();
  await page.mouse.move(x + 200, y + 40);
  await page.mouse.down();
  await page.mouse.move(x - 100, y - 80, { steps: 3 });
  await page.mouse.up();
  await expect(field(page, 'Name of region 1')).toBeFocused();
  await page.keyboard.type('Dense patch');
  await field(page, 'Table to save to').fill('nuclei');
  await page.getByLabel('Repeat in every well').check();
  await button(page, 'Save regions').click();
  await expect(field(page, 'Table to save to')).toHaveAccessibleDescription(
    /A task has written a table "nuclei"/
  );
  await expectAccessible(page);
  await field(page, 'Table to save to').fill('patches');
  await button(page, 'Save regions').click();
  await expect(button(page, 'Zoom to Dense patch')).toBeVisible();
  for (const well of ['B/04', 'C/04']) {
    const image = await open(store, well);
    const [[name, region]] = regionsIn(await readTable(await image.table('patches')), '');
    expect([name, pixelsOf(region, image.finest)]).toEqual([
      'Dense patch',
      { t: [0, 1], z: [0, 1], y: [250, 280], x: [375, 450] }
    ]);
  }
});
