import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { passes } from '$lib/ngff/check/report';
import { shared, sharedIsMissing } from '../../tests/support/shared';
import { checkPath } from './check';

const scratch = mkdtempSync(join(tmpdir(), 'platework-check-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const data = (...parts) => shared('data/ngff', ...parts);
const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));
const namesIn = (folder, recursive = false) =>
  sharedIsMissing ? [] : readdirSync(data(folder), { recursive, encoding: 'utf8' });

const suiteCases = ['0.4', '0.5'].flatMap((version) =>
  namesIn(`ngff-spec/${version}/tests`).flatMap((suite) =>
    readJson(data('ngff-spec', version, 'tests', suite)).tests.map((each) => ({
      name: `${version}/${suite}/${each.formerly}`,
      isZarr2: version === '0.4',
      strict: suite.startsWith('strict'),
      valid: each.valid,
      attributes: each.data
    }))
  )
);

const fileCases = namesIn('ngff-spec/0.6rc0/tests/attributes', true)
  .filter((name) => name.endsWith('.json'))
  .map((name) => ({
    name: `0.6rc0/${name}`,
    isZarr2: false,
    strict: name.startsWith('strict'),
    valid: name.split(/[\\/]/)[1] === 'valid',
    attributes: readJson(data('ngff-spec/0.6rc0/tests/attributes', name))
  }));

/** Only a refusal that names the input is a verdict. Any other exception is a bug. */
const verdictOn = (path, strict = false) =>
  checkPath(path).then(
    (report) => passes(report, strict),
    (error) => (/ not OME-Zarr/.test(error.message) ? false : Promise.reject(error))
  );

describe.skipIf(sharedIsMissing)("the specification's cases", () => {
  test('are all found', () => {
    expect(suiteCases.length + fileCases.length).toBe(92 + 86 + 143);
  });

  test.each([...suiteCases, ...fileCases])(
    '$name',
    async ({ isZarr2, strict, valid, attributes }) => {
      const folder = mkdtempSync(join(scratch, 'case-'));
      const [file, group] = [join(folder, 'case.json'), join(folder, 'case.zarr')];
      writeFileSync(file, JSON.stringify(attributes));
      mkdirSync(group);
      const files = isZarr2
        ? { '.zgroup': { zarr_format: 2 }, '.zattrs': attributes }
        : { 'zarr.json': { zarr_format: 3, node_type: 'group', attributes } };
      for (const [name, value] of Object.entries(files)) {
        writeFileSync(join(group, name), JSON.stringify(value));
      }
      for (const path of [file, group]) {
        expect(await verdictOn(path, strict)).toBe(valid);
        if (strict) expect(await verdictOn(path)).toBe(true);
      }
    }
  );
});

describe.skipIf(sharedIsMissing)('public stores', () => {
  const inside = (...folders) =>
    folders.flatMap((folder) =>
      namesIn(folder)
        .filter((name) => name !== 'LICENSE.txt')
        .map((name) => `${folder}/${name}`)
    );
  const models = inside('ome-zarr-models/v04', 'ome-zarr-models/v05', 'ome-zarr-models/v06');

  test.each([
    ...inside('ome-zarr-examples/valid', 'ome-zarr-examples/warning', 'ngio/v04/images'),
    ...inside('apx-fractal', 'neuroglancer', 'ngff-challenge', 'ome-zarr-py', 'hcs-stitching'),
    ...models.filter((path) => !path.includes('no_version')),
    'ez_zarr/tubhiswt4D_sub.zarr',
    'romeo/test_ngff_image_v04.ome.zarr.zip'
  ])('%s is valid', async (path) => {
    expect(await verdictOn(data(path))).toBe(true);
  });

  test.each([
    ...inside('ome-zarr-examples/invalid', 'ngff-validator/invalid'),
    ...models.filter((path) => path.includes('no_version'))
  ])('%s is not valid', async (path) => {
    expect(await verdictOn(data(path))).toBe(false);
  });

  test.each([
    ['ez_zarr/plate_ones.zarr', 'error', 'B/03', /no well metadata/],
    ['ez_zarr/6001240_labels_v0.5.zarr', 'error', 'labels/0', /4 levels, but its image has 1/],
    ['romeo/test_ngff_image_v05.ome.zarr.zip', 'error', 'labels/zarr.json', /version/],
    ['ngio/v05/images/test_image_yx.zarr', 'error', 'labels/zarr.json', /under "ome"/],
    ['ome-zarr-examples/valid/plate-01.zarr', 'warning', '.zattrs', /another well/],
    ['ome-zarr-examples/warning/image-01.zarr', 'warning', '1/.zarray', /one type/]
  ])('%s gets its %s at %s', async (path, severity, file, message) => {
    const { findings } = await checkPath(data(path));
    expect(
      findings.find(
        (finding) => message.test(finding.message) && finding.locations[0].file === file
      )
    ).toMatchObject({ severity });
  });
});
