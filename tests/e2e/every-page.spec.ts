import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { createClient } from '../../src/lib/client/client';
import { expect, expectAccessible, test } from './fixtures';

const SCREENS = [
  { width: 1280, height: 720 },
  { width: 2560, height: 1440 }
];

test('every page passes axe in both themes, and fits a small screen and a large one', async ({
  page,
  app
}) => {
  const api = createClient(app.fetch);
  await api.registerUser({
    body: {
      email: 'second@example.org',
      password: 'a password for tests',
      project_dirs: [`${app.folder}/second`]
    }
  });
  await page.goto(app.link);
  await page.getByRole('button', { name: 'Run the example' }).click();
  await expect(page.getByText('Done, 24 images')).toHaveCount(4, { timeout: 120_000 });
  const { zarr_dir } = await api.getDataset({ project_id: 1, dataset_id: 1 });

  const searches = {
    '/workbench': '?project=1&workflow=1&step=3',
    '/view': `?${new URLSearchParams({ source: `${zarr_dir}/synthetic-dose-response_mip.zarr`, view: '{"measure":{"tab":"plate"}}' })}`
  };
  const routes = readdirSync('src/routes', { recursive: true })
    .filter((file) => file.endsWith('+page.svelte'))
    .map((file) => dirname(`/${file}`).replace(/\[\w+\]/g, '1'));
  expect(routes).toEqual(expect.arrayContaining(['/', '/admin/users/1', ...Object.keys(searches)]));

  for (const route of routes) {
    await test.step(route, async () => {
      await app.open(route + (searches[route] ?? ''));
      for (const screen of SCREENS) {
        await page.setViewportSize(screen);
        await page.locator('main').waitFor({ state: 'attached' });
        await expect(page.locator('[aria-busy="true"]')).toHaveCount(0);
        await expect(page.getByRole('alert')).toHaveCount(0);
        await expectAccessible(page);
        const overflows = await page
          .locator('html, main')
          .evaluateAll((all) => all.map((each) => each.scrollWidth - each.clientWidth));
        expect(overflows).toEqual([0, 0]);
      }
    });
  }
});
