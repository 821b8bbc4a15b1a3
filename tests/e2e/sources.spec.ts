import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { writeAcquisition } from '../support/acquisition';
import { shared, sharedIsMissing } from '../support/shared';
import { button, expect, expectAccessible, field, step, test } from './fixtures';
import { settled } from './screen';

async function goTo(page, app, path) {
  await app.open('/open');
  await button(page, app.folder).waitFor();
  await field(page, 'Go to path').fill(path);
  await page.keyboard.press('Enter');
  return page.getByRole('region', { name: 'What was found' });
}

test('an ImageXpress folder is shown, and its channels are offered, before anything runs', async ({
  page,
  app
}) => {
  test.skip(sharedIsMissing, 'It needs the ImageXpress acquisition in ../shared.');
  const card = await goTo(page, app, shared('data/raw/imagexpress-2wells-zstack'));
  await expect(card).toContainText('2 of 96: E07, E08');
  await expectAccessible(page);
  await button(page, 'Analyse this folder').click();
  await expect(step(page, 'Convert images')).toContainText('Not run yet');
  await expect(card).toContainText('512 × 512 pixels, 10 planes');
  await expect(card.getByRole('img', { name: 'One field in channel w4' })).toHaveJSProperty(
    'naturalWidth',
    192
  );
  await expectAccessible(page);

  await button(page, 'Add channel').click();
  await field(page, 'Wavelength id').click();
  await page.getByRole('option', { name: /^w2/ }).click();
  await field(page, 'Name').fill('Beads');
  await button(page, 'Run').click();
  await expect(step(page, 'Convert images')).toContainText('Done, 2 images');
  await settled(page);
  await expect(page.getByRole('region', { name: 'Images' })).toContainText('Beads');
});

test('a damaged file is named in the form, and the step can go on without it', async ({
  page,
  app
}) => {
  const source = await writeAcquisition(join(app.folder, 'raw'));
  const name = 'small_B03_T0001F001L01A01Z02C01.tif';
  truncateSync(join(source, name), 5000);
  const card = await goTo(page, app, source);
  await button(page, 'Analyse this folder').click();
  await expect(step(page, 'Convert images')).toBeVisible();
  await expect(card).toContainText(`${name} is cut short`);

  await field(page, 'Folder or file').fill(`${source}-typo`);
  await expect(card).toContainText('does not exist');
  await field(page, 'Folder or file').fill(source);
  await field(page, 'Go on without missing or damaged files').check();
  await button(page, 'Run').click();
  await expect(step(page, 'Convert images')).toContainText('Done, 2 images, with warnings');
});
