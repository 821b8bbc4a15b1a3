import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editJson, parseJson } from './json';

test("Python's NaN and Infinity are numbers, except inside strings", () => {
  expect(parseJson('{"a": [NaN, -Infinity, 1.0], "b": "NaN \\" NaN"}')).toEqual({
    a: [NaN, -Infinity, 1],
    b: 'NaN " NaN'
  });
});

test('an edit keeps the spelling of the numbers that it does not touch', () => {
  const edited = editJson(
    '{"a": [NaN, 1.0, 1e-07, 18446744073709551615, -0.0], "b": 1}',
    (document) => (document.b = 2)
  );
  expect(edited.replace(/\s/g, '')).toBe('{"a":[NaN,1.0,1e-07,18446744073709551615,-0.0],"b":2}');
});

test('an edit that does nothing keeps any JSON', () => {
  const property = fc.property(fc.jsonValue(), (value) => {
    const text = JSON.stringify({ value });
    expect(JSON.parse(editJson(text, () => {}))).toEqual(JSON.parse(text));
  });
  fc.assert(property, { seed: 3 });
});
