import { expect, test } from 'vitest';
import { nameImages } from './images';
import { judgeVersion } from './site';
import { causeIn } from './task-protocol';

test('images are named by their wells', () => {
  const urls = [1, 2, 3, 4, 5, 6, 7].map((column) => `/d/p.zarr/B/0${column}/0`);
  expect([nameImages(urls.slice(0, 1)), nameImages(urls), nameImages(['/d/x.zarr'])]).toEqual([
    'Well B01',
    'Wells B01, B02, B03, B04, B05 and 2 more',
    'x.zarr'
  ]);
});

test("a failure's cause is found behind later noise, and a Python error keeps its details", () => {
  expect(causeIn(['ERROR: No channel.', '(node) Warning'])).toBe('No channel.');
  const traceback = [
    'Traceback:',
    'pydantic_core.ValidationError: 1 error',
    'level',
    '  Missing',
    '  See https://errors.pydantic.dev/2'
  ];
  expect([causeIn(traceback), causeIn(['All is well'])]).toEqual([
    'pydantic_core.ValidationError: 1 error\nlevel\n  Missing',
    undefined
  ]);
});

test('only the minor release that was tested passes without a word', () => {
  const verdicts = ['2.24.0', '2.24.9+x', '2.25.0a1', '2.9.0', '3.0.0', 'odd'].map((version) =>
    Object.keys(judgeVersion(version)).join()
  );
  expect(verdicts).toEqual(['', '', 'warning', 'problem', 'problem', 'problem']);
});
