import { expect, test } from 'vitest';
import { halveByMean, halveByPicking, resizeNearest } from './downsample';

const plane = (data, width) => ({ data, width, height: data.length / width });

test('halving averages intensities and picks labels', () => {
  const source = plane(Uint16Array.of(65535, 65535, 1, 2, 9, 65535, 65534, 2, 1, 9), 5);
  expect(halveByMean(source)).toEqual(plane(Uint16Array.of(65535, 2), 2));
  expect(halveByPicking(source)).toEqual(plane(Uint16Array.of(65535, 1), 2));
  expect(halveByMean(plane(Float32Array.of(1, 2), 1))).toEqual(plane(Float32Array.of(1.5), 1));
});

test('resizing reaches the exact size, also when it is no multiple', () => {
  expect(resizeNearest(plane(Uint8Array.of(1, 2), 2), 5, 2)).toEqual(
    plane(Uint8Array.of(1, 1, 2, 2, 2, 1, 1, 2, 2, 2), 5)
  );
});

test('16-bit pixels, which are taken two at a time, halve as wider ones do', () => {
  const values = Array.from({ length: 6 * 5 }, (_, i) => 65535 - ((i * i * 7919) % 65536));
  const [narrow, wide] = [Uint16Array, Uint32Array].map((Type) =>
    halveByMean(plane(Type.from(values), 6))
  );
  expect([...narrow.data]).toEqual([...wide.data]);
  expect(narrow.data).toHaveLength(6);
});
