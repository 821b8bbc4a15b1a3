import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromFile } from 'geotiff';
import { describe, expect, onTestFinished, test } from 'vitest';
import { diskStore } from '$lib/disk/disk-store';
import { Image } from '$lib/ngff/image';
import { mainJob, workflowFile, writeAcquisition } from '../support/acquisition';
import { cardioF1 } from '../support/f1';
import { platework, scratch, spawnPlatework } from '../support/platework';
import { cardioFolder, sharedIsMissing } from '../support/shared';

function setUp() {
  const folder = scratch(onTestFinished);
  const flags = ['--zarr-dir', join(folder, 'out'), '--home', join(folder, 'home')];
  const save = (name, content) => {
    writeFileSync(
      join(folder, name),
      content.constructor === Object ? JSON.stringify(content, null, 2) : content
    );
    return join(folder, name);
  };
  return { folder, flags, save, run: (file) => platework('run', file, ...flags) };
}

describe('platework run', () => {
  test.skipIf(sharedIsMissing)('does the main job on the cardio acquisition', async () => {
    const { folder, run } = setUp();
    const { code, stdout } = await run('../shared/cardio-workflow.json');
    expect([code, stdout.match(/1 of 1 done/g).length]).toEqual([0, 4]);

    const [raw, flat] = await Promise.all(
      ['cardio', 'cardio_mip'].map((plate) =>
        Image.open(diskStore(join(folder, `out/${plate}.zarr/B/03/0`)))
      )
    );
    const expected = [0, 1].map(() => new Uint16Array(2560 * 1080));
    for (const [field, z] of [
      [0, 0],
      [0, 1],
      [1, 0],
      [1, 1]
    ]) {
      const name = `20200812-CardiomyocyteDifferentiation14-Cycle1_B03_T0001F00${field + 1}L01A01Z0${z + 1}C01.tif`;
      const tiff = await fromFile(join(cardioFolder, name));
      const [pixels] = await (await tiff.getImage()).readRasters();
      await tiff.close();
      pixels.forEach(
        (value, i) => (expected[z][Math.floor(i / 1280) * 2560 + field * 1280 + (i % 1280)] = value)
      );
    }
    const differences = async (image, z, pixels) =>
      (await image.finest.readPlane({ z })).data.filter((value, i) => value !== pixels[i]).length;
    expect(await differences(raw, 0, expected[0])).toBe(0);
    expect(await differences(raw, 1, expected[1])).toBe(0);
    expect(
      await differences(
        flat,
        0,
        expected[0].map((value, i) => Math.max(value, expected[1][i]))
      )
    ).toBe(0);
    expect(
      await cardioF1(await (await flat.label('nuclei')).finest.readPlane())
    ).toBeGreaterThanOrEqual(0.8);
  });

  test('takes a file saved as UTF-16, and continues on the images of an earlier run', async () => {
    const { folder, run, save } = setUp();
    const steps = mainJob(await writeAcquisition(join(folder, 'raw')));
    const text = `\uFEFF${JSON.stringify(workflowFile(steps.slice(0, 2)), null, 2).replaceAll('\n', '\r\n')}`;
    expect((await run(save('first.json', Buffer.from(text, 'utf16le')))).code).toBe(0);
    expect((await run(save('second.json', workflowFile(steps.slice(2, 3))))).code).toBe(0);
    expect(existsSync(join(folder, 'out/small_mip.zarr/B/03/0/labels/nuclei/.zattrs'))).toBe(true);
  });

  test.each([
    ['{\n  "name": "x",\n  task_list: []\n}', 'is not valid JSON at line 3, column 3'],
    [{ name: 'x' }, 'task_list: This field is required.'],
    [workflowFile([]), 'The workflow has no steps'],
    [
      workflowFile([['Segment everything']]),
      'Step 1, "Segment everything": No installed version of platework has this task.'
    ],
    [workflowFile(mainJob('nowhere')), /The folder \/.*\/nowhere does not exist/]
  ])('fails with the cause: %#', async (content, cause) => {
    const { run, save } = setUp();
    const { code, stderr } = await run(save('workflow.json', content));
    expect(code).toBe(1);
    expect(stderr).toMatch(cause);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test('can be repeated after it was killed', async () => {
    const { folder, flags, run, save } = setUp();
    const file = save(
      'workflow.json',
      workflowFile(mainJob(await writeAcquisition(join(folder, 'raw'))))
    );
    const child = spawnPlatework(['run', file, ...flags]);
    await once(child.stdout, 'data');
    child.kill('SIGKILL');
    await once(child, 'close');
    expect(await run(file)).toMatchObject({ code: 0, stderr: '' });
  });
});

test('platework task runs both phases of a converter, and refuses to replace its output file', async () => {
  const { folder, save } = setUp();
  const unit = (name, args, out) =>
    platework('task', name, '--args-json', save('in.json', args), '--out-json', join(folder, out));
  const read = (name) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
  const sources = [{ path: ` "${await writeAcquisition(join(folder, 'raw'))}" ` }];

  await unit('Convert images', { zarr_dir: folder, sources }, 'init.json');
  const [first] = read('init.json').parallelization_list;
  await unit('convert-images', first, 'out.json');
  expect(read('out.json').image_list_updates).toEqual([
    {
      zarr_url: `${folder}/small.zarr/B/02/0`,
      attributes: { plate: 'small.zarr', well: 'B02' },
      types: { is_3D: true }
    }
  ]);
  expect(await unit('convert-images', first, 'out.json')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('already exists')
  });
  expect(await unit('Nothing', {}, 'x.json')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('"Segment nuclei"')
  });
});
