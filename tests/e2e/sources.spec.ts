import { join } from 'node:path';
import { serveFiles } from '../support/file-server';
import { flat, writeImage, writeZip } from '../support/stores';
import { button, expect, test } from './fixtures';
import { middleColor, settled, view } from './screen';

const GREY = [120, 120, 120];
const write = (app) => writeImage(join(app.folder, 'a b.zarr'), flat(120));

const closers = [];
const serve = (app, options) => serveFiles(app.folder, (close) => closers.push(close), options);
test.afterEach(() => closers.splice(0).forEach((close) => close()));

test('a store on another server is read by the browser, and cannot be edited', async ({
  page,
  app
}) => {
  write(app);
  await app.open('/open');
  await page.getByLabel('Web address').fill(`${(await serve(app)).origin}/a%20b.zarr/`);
  await button(page, 'Open').click();
  expect(await middleColor(page)).toEqual(GREY);
  await expect(page.getByText('Read-only')).toBeVisible();
});

test('a CORS refusal is told from a server that is away', async ({ page, app }) => {
  write(app);
  const { origin } = await serve(app, { cors: false });
  await view(app, `${origin}/a%20b.zarr`);
  await expect(page.getByRole('alert')).toContainText('does not let other sites read it (CORS)');
  closers.pop()();
  await button(page, 'Try again').click();
  await expect(page.getByRole('alert')).toContainText('the connection failed');
});

test('a dropped connection is named, and its tile is retried', async ({ page, app }) => {
  write(app);
  let isFlaky = true;
  function intercept(path, response) {
    if (!isFlaky || !path.endsWith('/0/0/0')) return false;
    response.writeHead(200, { 'content-length': 128 }).write('x');
    return setTimeout(() => response.destroy(), 100);
  }
  await view(app, `${(await serve(app, { intercept })).origin}/a%20b.zarr`);
  await expect(page.getByRole('alert')).toContainText('the connection was dropped');
  isFlaky = false;
  await expect(page.getByRole('alert')).toHaveCount(0, { timeout: 60_000 });
  expect(await middleColor(page)).toEqual(GREY);
});

test('requests for what has left the view are cancelled', async ({ page, app }) => {
  writeImage(join(app.folder, 'a.zarr'), {
    ...flat(0),
    levels: [{ shape: [8, 4000], chunks: [8, 2000], value: () => 120 }]
  });
  const held = [];
  const { origin } = await serve(app, {
    intercept: (path, response) => path.endsWith('/0/0/0') && held.push(response)
  });
  await view(app, `${origin}/a.zarr`, { camera: { x: 500, y: 4, scale: 8 } });
  await expect.poll(() => held.length).toBe(1);
  await page.getByLabel('Go to coordinates').fill('3000, 4');
  await page.keyboard.press('Enter');
  await expect.poll(() => held[0].closed).toBe(true);
  expect(await middleColor(page)).toEqual(GREY);
});

test('an archive on the server is picked in the folder browser, and a path takes slices', async ({
  page,
  app
}) => {
  writeZip(write(app), join(app.folder, 'a.zarr.zip'), { prefix: 'a.zarr/', level: 6 });
  await app.open('/open');
  for (const name of [app.folder, 'a.zarr.zip']) await button(page, name).click();
  await page.getByRole('link', { name: 'Open in the viewer' }).click();
  expect(await middleColor(page)).toEqual(GREY);

  const stack = writeImage(join(app.folder, 'z.zarr'), {
    ...flat(0),
    axes: 'zyx',
    levels: [{ shape: [9, 8, 8], value: (z) => 10 * z }]
  });
  await view(app, `${stack}?slices=[7, :4]`);
  expect(await middleColor(page)).toEqual([70, 70, 70]);
});

test('a local folder or zip is opened without being uploaded', async ({ page, app }) => {
  const folder = write(app);
  const zip = writeZip(folder, join(app.folder, 'a.ozx'));
  const sent = [];
  page.on('request', (request) => request.url().includes('/data/') && sent.push(request.url()));
  await app.open('/open');
  await page.getByLabel('Choose a folder').setInputFiles(folder);
  expect(await middleColor(page)).toEqual(GREY);

  // A real drop, as the browser makes it for a path on disk.
  const session = await page.context().newCDPSession(page);
  const darker = writeImage(join(app.folder, 'darker.zarr'), flat(60));
  for (const [path, name, level] of [
    [darker, 'darker.zarr', 60],
    [zip, 'a.ozx', 120]
  ]) {
    const data = { items: [], files: [path], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await session.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
    await expect(page.getByRole('heading', { name })).toBeVisible();
    await settled(page);
    expect(await middleColor(page)).toEqual([level, level, level]);
  }
  expect(sent).toEqual([]);
});
