import { expect, field, step, test } from '../e2e/fixtures';
import { openCardio, previewedCount, previewOf } from '../e2e/tuning-path';

const VALUES = [0.3, 0.35, 0.4, 0.45, 0.55, 0.6, 0.65, 0.7, 0.75];

function summary(times) {
  const sorted = times.map(Math.round).sort((a, b) => a - b);
  return `median ${sorted[sorted.length >> 1]} ms, slowest ${sorted.at(-1)} ms`;
}

/** From the input event to the end of the frame that has the new outlines. */
async function timeChanges(page, label, values) {
  const times = [];
  for (const value of values) {
    const change = ([input, preview, text]) =>
      new Promise((resolve) => {
        const start = performance.now();
        new MutationObserver((_, observer) => {
          if (preview.ariaBusy === 'true' || !preview.querySelector('[role=status]').textContent)
            return;
          observer.disconnect();
          requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
        }).observe(preview, { attributeFilter: ['aria-busy'] });
        input.value = text;
        input.dispatchEvent(new Event('input', { bubbles: true }));
      });
    const elements = [field(page, label).first(), previewOf(page)].map((each) =>
      each.elementHandle()
    );
    times.push(await page.evaluate(change, [...(await Promise.all(elements)), String(value)]));
    await page.waitForTimeout(1200);
  }
  return summary(times);
}

async function startPreview(page, app) {
  const opened = await openCardio(page, app);
  const start = performance.now();
  await page.getByRole('switch', { name: 'Preview' }).check();
  await expect(previewOf(page).getByRole('status')).toContainText('nuclei');
  console.log(`First preview, from the raw folder: ${Math.round(performance.now() - start)} ms`);
  await previewedCount(page);
  return opened;
}

test('a changed argument of Segment nuclei', async ({ page, app }) => {
  await startPreview(page, app);
  for (const label of ['Sensitivity', 'Splitting'])
    console.log(`${label}: ${await timeChanges(page, label, VALUES)} (target: 700 ms)`);
});

test('the page while a job runs', async ({ page, app }) => {
  await startPreview(page, app);
  const other = await page.context().newPage();
  await other.goto(app.origin);
  await other.getByRole('button', { name: 'Run the example' }).click();
  await expect(step(other, 'Convert images')).toContainText(/Running|of 24|Done/, {
    timeout: 60_000
  });
  const address = other.url();
  await other.close();
  await page.evaluate(() => {
    window.gaps = [];
    let last = performance.now();
    const tick = () => {
      window.gaps.push(performance.now() - last);
      last = performance.now();
      requestAnimationFrame(tick);
    };
    requestAnimationFrame(tick);
  });
  const previews = await timeChanges(page, 'Sensitivity', VALUES.slice(0, 3));
  const frames = summary(await page.evaluate(() => window.gaps));
  const [job] = await (
    await app.fetch(`/api/v2/project/${new URL(address).searchParams.get('project')}/job/`)
  ).json();
  expect(job.status).toBe('submitted');
  console.log(`While a job runs: previews ${previews}; frames ${frames}`);
});
