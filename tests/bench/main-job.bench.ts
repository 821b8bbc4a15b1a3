import { cpus } from 'node:os';
import { join } from 'node:path';
import { diskStore } from '../../src/lib/disk/disk-store';
import { Image } from '../../src/lib/ngff/image';
import { expect, test } from '../e2e/fixtures';
import { settled } from '../e2e/screen';
import { cardioF1 } from '../support/f1';
import { platework } from '../support/platework';
import { sharedIsMissing } from '../support/shared';

const RUNS = [1, 2, 3];

async function seconds(work) {
  const start = performance.now();
  await work();
  return ((performance.now() - start) / 1000).toFixed(1);
}

test.beforeAll(() => console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`));

for (const run of RUNS) {
  test(`the example, from the click until its labels are drawn: run ${run}`, async ({
    page,
    app
  }) => {
    await app.open('/');
    const start = page.getByRole('button', { name: 'Run the example' });
    await start.waitFor();
    const time = await seconds(async () => {
      await start.click();
      await page.getByText('Done, 24 images').nth(3).waitFor({ timeout: 300_000 });
      await settled(page);
    });
    console.log(`Example: ${time} s (target: under 30 s)`);
  });

  test(`the cardio workflow by \`platework run\`: run ${run}`, async ({ app: { folder } }) => {
    test.skip(sharedIsMissing, 'It needs the cardio acquisition in ../shared.');
    const flags = ['--zarr-dir', join(folder, 'out'), '--home', join(folder, 'run-home')];
    const time = await seconds(async () =>
      expect((await platework('run', '../shared/cardio-workflow.json', ...flags)).code).toBe(0)
    );
    const labels = await Image.open(
      diskStore(join(folder, 'out/cardio_mip.zarr/B/03/0/labels/nuclei'))
    );
    console.log(
      `Cardio: ${time} s, F1 ${(await cardioF1(await labels.finest.readPlane())).toFixed(3)} (target: 0.80)`
    );
  });
}
