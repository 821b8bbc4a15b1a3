import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from '@playwright/test';
import { seededRandom } from '../../src/engine/example/random';
import { scratch, startServer } from '../support/platework';
import { inBareBrowser } from './bare-browser';
import { BENCH_FOLDER, plate1536 } from './stores';

const ROAMING_SECONDS = Number(process.env.BENCH_ROAM_SECONDS ?? 300);
const home = scratch(test.afterAll);

/** The peak resident memory of the process that holds the page and its workers, in MB. Linux only. */
async function rendererMemory(browser) {
  const { processInfo } = await browser('SystemInfo.getProcessInfo');
  const peak = ({ id }) =>
    Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))[1]) / 1000;
  return Math.max(...processInfo.filter(({ type }) => type === 'renderer').map(peak));
}

async function roam({ browser, page, evaluate }) {
  async function settled() {
    do await sleep(100);
    while (!(await evaluate(() => document.querySelector('#viewer')?.ariaBusy === 'false')));
  }
  await settled();
  await evaluate(() => {
    window.longTasks = [];
    new PerformanceObserver((list) =>
      window.longTasks.push(...list.getEntries().map(({ duration }) => duration))
    ).observe({ type: 'longtask' });
  });

  const random = seededRandom(1);
  const somewhere = () => ({ x: random.between(200, 950), y: random.between(200, 750) });
  const mouse = (type, at, more) => page('Input.dispatchMouseEvent', { type, ...at, ...more });
  async function scroll(notches) {
    const at = somewhere();
    await mouse('mouseMoved', at);
    for (let i = 0; i < Math.abs(notches); i++) {
      await mouse('mouseWheel', at, { deltaX: 0, deltaY: -100 * Math.sign(notches) });
      await sleep(60);
    }
  }
  async function drag() {
    const [from, to, held] = [
      somewhere(),
      somewhere(),
      { button: 'left', buttons: 1, clickCount: 1 }
    ];
    await mouse('mouseMoved', from);
    await mouse('mousePressed', from, held);
    for (let i = 1; i <= 12; i++)
      await mouse(
        'mouseMoved',
        { x: from.x + ((to.x - from.x) * i) / 12, y: from.y + ((to.y - from.y) * i) / 12 },
        held
      );
    await mouse('mouseReleased', to, { ...held, buttons: 0 });
  }

  let dives = 0;
  const bars = new Set();
  for (const end = Date.now() + 1000 * ROAMING_SECONDS; Date.now() < end; dives++) {
    await scroll(Math.round(random.between(9, 20)));
    for (let i = 0; i < 5; i++) await drag().then(() => (i % 2 ? settled() : sleep(100)));
    bars.add(await evaluate(() => document.querySelector('[aria-label^="Scale bar"]').ariaLabel));
    await scroll(-6);
    await evaluate(() => document.querySelector('[aria-label="Fit to window"]').click());
    await settled();
  }
  const tasks = await evaluate(() => window.longTasks);
  console.log(
    `Roaming for ${ROAMING_SECONDS} s, ${dives} dives (${[...bars].join(', ').replaceAll(', Scale bar:', ',')}): peak ${(await rendererMemory(browser)).toFixed(0)} MB;`,
    `${tasks.length} main-thread tasks over 50 ms (longest ${Math.max(0, ...tasks)} ms)`
  );
}

test('roaming a 1,536-well plate', async () => {
  const server = await startServer({ home, allow: [BENCH_FOLDER] });
  const search = new URLSearchParams({ source: await plate1536(), token: server.token });
  await inBareBrowser(async (driver) => {
    await driver.page('Page.navigate', { url: `${server.origin}/view?${search}` });
    await roam(driver);
  }).finally(() => server.stop());
});
