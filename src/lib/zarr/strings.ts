import { registry } from 'zarrita';
import { product } from './array-metadata';

/** The `vlen-utf8` form: a count, then each string behind its length in bytes. */
export function encodeStrings(strings: string[]): Uint8Array {
  const encoder = new TextEncoder();
  const parts = strings.map((text) => encoder.encode(text));
  const bytes = new Uint8Array(parts.reduce((size, part) => size + 4 + part.length, 4));
  const view = new DataView(bytes.buffer);
  view.setUint32(0, parts.length, true);
  let offset = 4;
  for (const part of parts) {
    view.setUint32(offset, part.length, true);
    bytes.set(part, offset + 4);
    offset += 4 + part.length;
  }
  return bytes;
}

/** Up to this length, ASCII is put together sooner than a `TextDecoder` is called. */
const SHORT = 12;

export function decodeStrings(bytes: Uint8Array): string[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const strings: string[] = [];
  for (let left = view.getUint32(0, true), start = 8; left > 0; left--) {
    const end = start + view.getUint32(start - 4, true);
    if (end > bytes.length) throw new RangeError('A string runs past the end of its chunk.');
    let [text, at] = ['', start];
    while (at < end && end - start <= SHORT && bytes[at] < 128)
      text += String.fromCharCode(bytes[at++]);
    strings.push(at === end ? text : decoder.decode(bytes.subarray(start, end)));
    start = end + 4;
  }
  return strings;
}

/** zarrita's decoder copies each string's bytes, which takes seconds for the ids of a plate's objects. */
export function useStringDecoder(): void {
  const fromConfig = (_: unknown, { shape }: { shape: number[] }): object => ({
    kind: 'array_to_bytes',
    decode: (bytes: Uint8Array) => ({
      data: decodeStrings(bytes),
      shape,
      stride: shape.map((_, axis) => product(shape.slice(axis + 1)))
    })
  });
  for (const name of ['vlen-utf8', 'numcodecs.vlen-utf8'])
    registry.set(name, (async () => ({ fromConfig })) as unknown as Parameters<
      typeof registry.set
    >[1]);
}
