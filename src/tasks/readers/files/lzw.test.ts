import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeLzw } from './lzw';

const pack = (codes) => {
  const bits = codes.map((code) => code.toString(2).padStart(9, '0')).join('');
  return Uint8Array.from(bits.match(/.{1,8}/g), (byte) => parseInt(byte.padEnd(8, '0'), 2));
};

test('a code may be used as soon as it is defined', () => {
  expect([...decodeLzw(pack([256, 7, 258, 8, 8, 258, 6, 6, 257]), 99)]).toEqual([
    7, 7, 7, 8, 8, 7, 7, 6, 6
  ]);
});

test('any input ends within the limit, or is called damaged', () => {
  const property = fc.property(fc.array(fc.nat(270), { minLength: 1, size: 'large' }), (codes) => {
    try {
      return decodeLzw(pack(codes), 50).length <= 50;
    } catch (error) {
      return error.message === 'its LZW data is damaged';
    }
  });
  fc.assert(property, { seed: 7 });
});
