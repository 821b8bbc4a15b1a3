import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { check } from './check';

const scratch = mkdtempSync(join(tmpdir(), 'platework-check-'));
afterAll(() => rmSync(scratch, { recursive: true }));
afterEach(() => {
  vi.restoreAllMocks();
  process.exitCode = undefined;
});

function folderOf(files) {
  const folder = mkdtempSync(join(scratch, 'store-'));
  for (const [name, value] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof value === 'string' ? value : JSON.stringify(value));
  }
  return folder;
}

async function run(path, options = {}) {
  let output = '';
  vi.spyOn(console, 'log').mockImplementation((text) => (output += text));
  vi.spyOn(console, 'error').mockImplementation((text) => (output += text));
  await check(path, options);
  return { output, code: process.exitCode };
}

const well = { '.zgroup': { zarr_format: 2 }, '.zattrs': { well: { images: [{ path: '0' }] } } };

test('a warning fails only with --strict', async () => {
  const folder = folderOf(well);
  expect(await run(folder)).toEqual({
    code: 0,
    output: expect.stringContaining('holds metadata only')
  });
  expect(await run(folder, { strict: true })).toEqual({
    code: 1,
    output: expect.stringContaining('.zattrs: well.version')
  });
});

test('an absent child is an error once the folder holds anything else', async () => {
  const { code, output } = await run(folderOf({ ...well, '1/0.0': 'pixels' }), { json: true });
  expect(code).toBe(1);
  expect(JSON.parse(output)).toMatchObject({
    valid: false,
    version: '0.4',
    findings: [{ severity: 'error', locations: [{ file: '0' }] }, { severity: 'warning' }]
  });
});

test.each([
  [{}, 'absent', /does not exist/],
  [{}, '', /is not a Zarr store/],
  [{ '.zarray': {} }, '', /single Zarr array/],
  [{ '.zgroup': { zarr_format: 2 } }, '', /not OME-Zarr/],
  [{ '.zattrs': '{\n"a": oops\n}' }, '', /\.zattrs is not valid JSON/],
  [{ 'a.json': '{\n"a": oops\n}' }, 'a.json', /a\.json is not valid JSON/],
  [{ 'a.json': '[]' }, 'a.json', /not OME-Zarr metadata/],
  [{ 'a.json': '{\0}\0' }, 'a.json', /is UTF-16 text/],
  [{ 'a.tif': 'II*' }, 'a.tif', /is not a store/],
  [{ 'a.zip': 'II*' }, 'a.zip', /a\.zip/]
])('%j at "%s" is refused in one line', async (files, name, reason) => {
  const path = join(folderOf(files), name);
  const { code, output } = await run(path);
  expect(code).toBe(1);
  expect(output).toMatch(reason);
  expect(output).not.toContain('\n');
  expect(JSON.parse((await run(path, { json: true })).output).valid).toBe(false);
});

test('a scene that holds itself through a link is not followed for ever', async () => {
  const end = { path: 'again', name: 'world' };
  const scene = { coordinateTransformations: [{ type: 'identity', input: end, output: end }] };
  const attributes = { ome: { version: '0.6', scene } };
  const folder = folderOf({ 'zarr.json': { zarr_format: 3, node_type: 'group', attributes } });
  symlinkSync(folder, join(folder, 'again'), 'junction');
  const { output } = await run(folder);
  expect(output).toContain('nested too deeply');
  expect(output).toContain('has no coordinate system named "world"');
});
