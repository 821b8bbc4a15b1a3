import { setTimeout as sleep } from 'node:timers/promises';
import { test } from '@playwright/test';
import { differ, film, median } from './filming';
import { largeWell, plate384 } from './stores';
import { viewing } from './viewing';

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
