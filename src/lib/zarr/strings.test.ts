import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeStrings, encodeStrings } from './strings';

test('strings decode as they were, also from the middle of a buffer', () => {
  const texts = fc.array(fc.oneof(fc.string(), fc.string({ unit: 'grapheme' })));
  const property = fc.property(texts, (strings) => {
    expect(decodeStrings(Uint8Array.of(9, ...encodeStrings(strings)).subarray(1))).toEqual(strings);
  });
  fc.assert(property, { seed: 1, examples: [[['\ufeffa', '', '1é']]] });
});

test('a chunk that is cut short is an error', () => {
  expect(() => decodeStrings(encodeStrings(['abc']).slice(0, -1))).toThrow(RangeError);
});
