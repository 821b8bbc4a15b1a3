import { closeSync, openSync, writeSync } from 'node:fs';
import { TAG, type TagName } from '../shared/tiff-tags';

const TYPES = {
  text: { code: 2, bytes: 1 },
  short: { code: 3, bytes: 2 },
  long: { code: 4, bytes: 4 },
  fraction: { code: 5, bytes: 8 },
  offset: { code: 16, bytes: 8 },
  directory: { code: 18, bytes: 8 }
};
export const HEADER_BYTES = 16;
const ENTRY_BYTES = 20;

/** A fraction takes two numbers. */
export type Tags = Partial<
  Record<
    TagName,
    string | [Exclude<keyof typeof TYPES, 'text'>, ...number[]] | { offsets: number[] }
  >
>;

function encodeValue(value: NonNullable<Tags[TagName]>): {
  type: keyof typeof TYPES;
  bytes: Uint8Array;
} {
  if (typeof value === 'string') return { type: 'text', bytes: Buffer.from(`${value}\0`) };
  const [type, numbers] = Array.isArray(value)
    ? [value[0], value.slice(1) as number[]]
    : ['offset' as const, value.offsets];
  const values =
    type === 'short'
      ? Uint16Array.from(numbers)
      : type === 'long' || type === 'fraction'
        ? Uint32Array.from(numbers)
        : BigUint64Array.from(numbers, BigInt);
  return { type, bytes: new Uint8Array(values.buffer) };
}

/** A little-endian BigTIFF that is only ever added to. */
export class BigTiff {
  private readonly descriptor: number;
  private end = HEADER_BYTES;

  constructor(path: string) {
    this.descriptor = openSync(path, 'wx');
  }

  /** Gives where the bytes went, which is an even place. */
  append(bytes: Uint8Array): number {
    const offset = this.end + (this.end % 2);
    this.write(bytes, offset);
    this.end = offset + bytes.length;
    return offset;
  }

  addDirectory(tags: Tags, next = 0): number {
    const entries = Object.entries(tags)
      .flatMap(([name, value]) =>
        value ? { tag: TAG[name as TagName], ...encodeValue(value) } : []
      )
      .sort((a, b) => a.tag - b.tag);
    const table = Buffer.alloc(8 + ENTRY_BYTES * entries.length + 8);
    let at = table.writeBigUInt64LE(BigInt(entries.length));
    for (const { tag, type, bytes } of entries) {
      table.writeUInt16LE(tag, at);
      table.writeUInt16LE(TYPES[type].code, at + 2);
      table.writeBigUInt64LE(BigInt(bytes.length / TYPES[type].bytes), at + 4);
      if (bytes.length <= 8) table.set(bytes, at + 12);
      else table.writeBigUInt64LE(BigInt(this.append(bytes)), at + 12);
      at += ENTRY_BYTES;
    }
    table.writeBigUInt64LE(BigInt(next), at);
    return this.append(table);
  }

  /** Until this, the file is no TIFF. */
  startAt(firstDirectory: number): void {
    const header = Buffer.alloc(HEADER_BYTES);
    header.write('II+\0\x08');
    header.writeBigUInt64LE(BigInt(firstDirectory), 8);
    this.write(header, 0);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private write(bytes: Uint8Array, offset: number): void {
    for (let done = 0; done < bytes.length;)
      done += writeSync(this.descriptor, bytes, done, bytes.length - done, offset + done);
  }
}
