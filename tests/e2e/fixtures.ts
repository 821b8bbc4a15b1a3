import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { test as base, expect } from '@playwright/test';
import { scratch, startServer } from '../support/platework';
import { claimPort } from '../support/ports';
import { shared, sharedIsMissing } from '../support/shared';

export { expect };

/** Each test gets a server of its own, and fails on an uncaught error or a request to another host. */
export const test = base.extend({
  /** Its `prepare` gives further settings for the server. Without one, the engine runs as it comes. */
  backend: [{}, { option: true }],

  app: async ({ page, backend }, use) => {
    const cleanUps = [];
    const folder = scratch((cleanUp) => cleanUps.push(cleanUp));
    const settings = {
      home: join(folder, 'home'),
      port: await claimPort(),
      allow: sharedIsMissing ? [folder] : [folder, shared()]
    };
    Object.assign(settings, await backend.prepare?.(settings));
    let server = await startServer(settings);
    const surprises = [];
    page.on('pageerror', (error) => surprises.push(error.stack));
    page.on(
      'request',
      (request) => new URL(request.url()).hostname === '127.0.0.1' || surprises.push(request.url())
    );

    await use({
      folder,
      isFractal: !!settings.env?.FRACTAL_SERVER_HOST,
      origin: server.origin,
      link: server.link,
      open: (path) =>
        page.goto(`${server.origin}${path}${path.includes('?') ? '&' : '?'}token=${server.token}`),
      fetch: server.fetch,
      stop: (signal) => server.stop(signal),
      start: async () => (server = await startServer(settings))
    });
    await server.stop();
    cleanUps.forEach((cleanUp) => cleanUp());
    expect(surprises).toEqual([]);
  }
});

export const button = (page, name) => page.getByRole('button', { name, exact: true });

export const field = (page, label) => page.getByLabel(label, { exact: true });

export const link = (page, name) => page.getByRole('link', { name, exact: true });

/** Presses a button that asks for a file, and gives it a path or `[name, bytes]`. */
export async function chooseFile(page, name, file) {
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    button(page, name).click()
  ]);
  await chooser.setFiles(
    Array.isArray(file)
      ? { name: file[0], mimeType: 'application/json', buffer: Buffer.from(file[1]) }
      : file
  );
}

export async function downloadedJson(page, name) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return JSON.parse(readFileSync(await download.path(), 'utf8'));
}

export const step = (page, name) =>
  page.getByRole('navigation', { name: 'Steps' }).getByRole('link', { name });

export async function expectAccessible(page) {
  // The app draws nothing until its first data has come.
  await page.locator('main').waitFor({ state: 'attached' });
  const undrawn = () =>
    [...document.querySelectorAll('.bi')]
      .filter((icon) => !getComputedStyle(icon).getPropertyValue('--icon'))
      .map(({ className }) => className);
  expect(await page.evaluate(undrawn)).toEqual([]);
  for (const theme of ['light', 'dark']) {
    await page.evaluate((name) => (document.documentElement.dataset.bsTheme = name), theme);
    // Colours are judged once they have finished changing. In a closed fold, finished transitions linger.
    await page.waitForFunction(
      () =>
        !document
          .getAnimations()
          .some((each) => each instanceof CSSTransition && each.playState === 'running')
    );
    // The pages have no frames, so axe needs no page of its own. A theme changes only colours.
    const axe = new AxeBuilder({ page }).setLegacyMode();
    const { violations } = await (
      theme === 'light' ? axe : axe.withRules(['color-contrast', 'link-in-text-block'])
    ).analyze();
    expect(
      violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${theme} ${id}: ${html}`))
    ).toEqual([]);
  }
}
