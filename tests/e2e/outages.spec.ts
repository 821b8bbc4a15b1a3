import { join } from 'node:path';
import { serveFiles } from '../support/file-server';
import { startServer } from '../support/platework';
import { button, expect, expectAccessible, test } from './fixtures';
import { settled } from './screen';
import { openWorkbench } from './workbench';

const reply = (response, status, body) =>
  !!response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));

test('a Fractal server that is down, slow, too old or something else is explained', async ({
  page,
  app
}) => {
  let [close, answer] = [];
  const { origin } = await serveFiles(app.folder, (each) => (close = each), {
    intercept: (...call) => answer(...call)
  });
  const front = await startServer({
    home: join(app.folder, 'front'),
    env: { FRACTAL_SERVER_HOST: origin, FRACTAL_SERVER_TIMEOUT: '1' }
  });
  const running = (version) => (path, response) =>
    path === '/api/alive/'
      ? reply(response, 200, { alive: true, version })
      : reply(response, path.startsWith('/auth') ? 401 : 404, { detail: 'No' });
  try {
    for (const [behaviour, message] of [
      [() => true, 'has not answered in 1 s'],
      [(_, response) => !!response.destroy(), 'is not answering'],
      [() => false, 'does not answer as a Fractal server does'],
      [
        (_, response) => !!response.end('<html>Welcome</html>'),
        'does not answer as a Fractal server does'
      ],
      [running('2.17.1'), 'has version 2.17.1, and Platework is made for 2.24']
    ]) {
      answer = behaviour;
      await page.goto(front.origin);
      await expect(page.getByRole('alert')).toContainText(message);
    }
    await expectAccessible(page);
    answer = running('2.24.0');
    await button(page, 'Try again').click();
    await expect(page.getByLabel('Email address')).toBeVisible();
  } finally {
    await front.stop();
    close();
  }
});

test('pixels come from a data service where one is set', async ({ page, app }) => {
  const { api, ids } = await openWorkbench(app);
  await button(page, 'Run').click();
  await expect(page.getByText('Done, 2 images')).toHaveCount(4);
  const { zarr_dir } = await api.getDataset({ ...ids, dataset_id: 1 });
  const token = new URL(app.link).searchParams.get('token');

  // As fractal-data does, it serves /files/PATH to a valid bearer. The engine plays the Fractal server.
  let close;
  const service = await serveFiles('/', (each) => (close = each), {
    prefix: '/files',
    intercept: (_, response) =>
      response.req.headers.authorization !== `Bearer ${token}` && reply(response, 401, {})
  });
  const front = await startServer({
    home: join(app.folder, 'front'),
    token,
    env: { FRACTAL_SERVER_HOST: app.origin, FRACTAL_DATA_URL: service.origin }
  });
  try {
    const plate = `${zarr_dir}/small_mip.zarr`;
    await page.goto(`${front.origin}/view?${new URLSearchParams({ source: plate, token })}`);
    await expect(button(page, 'Hide nuclei')).toBeVisible();
    await settled(page);
    await expect(page.getByRole('alert')).toHaveCount(0);
    expect(
      service.requests.some(({ path, bytes }) => /B\/03\/0\/0\/\d/.test(path) && bytes > 0)
    ).toBe(true);

    const part = await front.fetch(`/data${plate}/.zattrs`, { headers: { range: 'bytes=0-0' } });
    expect([part.status, await part.text()]).toEqual([206, '{']);
    const statuses = [
      { headers: { authorization: 'Bearer other' } },
      { method: 'PATCH', body: '{}' }
    ].map((init) => front.fetch(`/data${plate}`, init));
    expect((await Promise.all(statuses)).map(({ status }) => status)).toEqual([401, 501]);
  } finally {
    await front.stop();
    close();
  }
});
