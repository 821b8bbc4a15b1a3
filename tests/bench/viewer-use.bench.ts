import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from '@playwright/test';
import { seededRandom } from '../../src/engine/example/random';
import { scratch, startServer } from '../support/platework';
import { differ, film, inNewBrowser, median } from './filming';
import { BENCH_FOLDER, largeWell, plate1536, plate384 } from './stores';

const ROAMING_SECONDS = Number(process.env.BENCH_ROAM_SECONDS ?? 300);
const home = scratch(test.afterAll);

const settled = (page) => page.locator('#viewer[aria-busy="false"]').waitFor({ timeout: 120_000 });

async function viewing(store, work, camera) {
  const server = await startServer({ home, allow: [BENCH_FOLDER] });
  await inNewBrowser(async (page, browser) => {
    await page.goto(
      `${server.origin}/view?${new URLSearchParams({ source: store, ...(camera && { view: JSON.stringify({ camera }) }), token: server.token })}`
    );
    await settled(page);
    await work(page, browser);
  }).finally(() => server.stop());
}

/** From the input event until the first frame that shows the final picture. */
async function timeChanges(page, label, values) {
  const { frames, stop } = await film(page);
  let requests = 0;
  const count = () => requests++;
  page.on('request', count);
  const times = [];
  for (let i = 0; i < 11; i++) {
    await sleep(400);
    const start = await page.getByLabel(label).evaluate(
      (input, value) => {
        const now = Date.now();
        input.value = value;
        input.dispatchEvent(new Event('input', { bubbles: true }));
        return now;
      },
      values[i % 2]
    );
    await sleep(500);
    const since = frames.filter(({ time }) => time > start);
    times.push(since.find((frame) => !differ(frame, since.at(-1))).time - start);
  }
  await stop();
  page.off('request', count);
  return `median ${median(times).toFixed(0)} ms, slowest ${Math.max(...times).toFixed(0)} ms, ${requests} requests`;
}

// Just above the zoom at which a finer level takes over, a screen holds the most tile pixels.
for (const [name, store, camera] of [
  ['plate', plate384],
  ['well', largeWell],
  ['well, at the costliest zoom', largeWell, { scale: 0.76 }]
]) {
  test(`changes of contrast and colour: ${name}`, async () =>
    viewing(
      await store(),
      async (page) => {
        console.log(
          `Contrast, ${name}: ${await timeChanges(page, 'White level slider of Channel 1', ['400', '900'])}`
        );
        console.log(
          `Colour, ${name}: ${await timeChanges(page, 'Colour of Channel 1', ['#ffff00', '#00ffff'])}`
        );
      },
      camera
    ));
}

/** The resident memory of the process that holds the page and its workers, in MB. Linux only. */
async function rendererMemory(browser) {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  await session.detach();
  const peak = ({ id }) =>
    Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))[1]) / 1000;
  return Math.max(...processInfo.filter(({ type }) => type === 'renderer').map(peak));
}

test('roaming a 1,536-well plate', async () =>
  viewing(await plate1536(), async (page, browser) => {
    await page.evaluate(() => {
      window.longTasks = [];
      new PerformanceObserver((list) =>
        window.longTasks.push(...list.getEntries().map(({ duration }) => duration))
      ).observe({ type: 'longtask' });
    });
    const requests = { finished: 0, cancelled: 0 };
    page.on('requestfinished', () => requests.finished++);
    page.on('requestfailed', () => requests.cancelled++);

    const random = seededRandom(1);
    const move = (options) =>
      page.mouse.move(random.between(200, 950), random.between(200, 750), options);
    async function scroll(notches) {
      await move();
      for (let i = 0; i < Math.abs(notches); i++)
        await page.mouse.wheel(0, -100 * Math.sign(notches)).then(() => sleep(60));
    }
    let dives = 0;
    for (const end = Date.now() + 1000 * ROAMING_SECONDS; Date.now() < end; dives++) {
      await scroll(Math.round(random.between(9, 20)));
      for (let drag = 0; drag < 5; drag++) {
        await move();
        await page.mouse.down();
        await move({ steps: 12 });
        await page.mouse.up();
        await (drag % 2 ? settled(page) : sleep(100));
      }
      await scroll(-6);
      await page.getByRole('button', { name: 'Fit to window' }).click();
      await settled(page);
    }
    const tasks = await page.evaluate(() => window.longTasks);
    console.log(
      `Roaming for ${ROAMING_SECONDS} s, ${dives} dives: peak ${(await rendererMemory(browser)).toFixed(0)} MB;`,
      `${tasks.length} main-thread tasks over 50 ms (longest ${Math.max(0, ...tasks)} ms);`,
      `${requests.cancelled} requests cancelled, ${requests.finished} finished`
    );
  }));
