import { TAG, type TagName } from '../../shared/tiff-tags';
import { FileFault } from '../reader';
import type { FileBytes } from './file-bytes';

export interface TiffDialect {
  littleEndian: boolean;
  /** 4, or 8 in a BigTIFF. */
  offsetBytes: number;
}

const RATIONAL = 5;
/** The bytes of one value, by field type. */
const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];
const MOST_ENTRIES = 65535;

export function unsignedAt(
  bytes: Uint8Array,
  at: number,
  size: number,
  { littleEndian }: TiffDialect
): number {
  let value = 0;
  for (let i = 0; i < size; i++)
    value = value * 256 + bytes[at + (littleEndian ? size - 1 - i : i)];
  return value;
}

/** The tags of one page. A value that lies elsewhere in the file is read when it is asked for. */
export class TiffDirectory {
  /** Where the next one is, or 0. */
  readonly next: number;
  private readonly entries = new Map<number, Uint8Array>();

  constructor(
    readonly file: FileBytes,
    readonly dialect: TiffDialect,
    readonly offset: number
  ) {
    const { offsetBytes } = dialect;
    const [countBytes, entryBytes] = [offsetBytes === 8 ? 8 : 2, 4 + 2 * offsetBytes];
    const count = unsignedAt(file.read(offset, countBytes), 0, countBytes, dialect);
    if (count === 0 || count > MOST_ENTRIES) throw this.damaged(`a page has ${count} tags`);
    const table = file.read(offset + countBytes, count * entryBytes + offsetBytes);
    for (let at = 0; at < count * entryBytes; at += entryBytes) {
      const tag = unsignedAt(table, at, 2, dialect);
      // Micro-Manager writes two descriptions, and its OME-XML is the first.
      if (!this.entries.has(tag)) this.entries.set(tag, table.subarray(at, at + entryBytes));
    }
    this.next = unsignedAt(table, count * entryBytes, offsetBytes, dialect);
  }

  damaged(detail: string, cause?: unknown): FileFault {
    return new FileFault(this.file.path, `is damaged (${detail})`, { cause });
  }

  has(name: TagName): boolean {
    return this.entries.has(TAG[name]);
  }

  bytes(name: TagName): Uint8Array {
    return this.valueOf(name)?.bytes ?? new Uint8Array();
  }

  numbers(name: TagName): Float64Array {
    const { bytes = new Uint8Array(), type = 1 } = this.valueOf(name) ?? {};
    const size = TYPE_BYTES[type];
    const at = (offset: number, length: number): number =>
      unsignedAt(bytes, offset, length, this.dialect);
    return new Float64Array(bytes.length / size).map((_, i) =>
      type === RATIONAL ? at(8 * i, 4) / at(8 * i + 4, 4) : at(size * i, size)
    );
  }

  number(name: TagName, absent: number): number {
    return this.numbers(name)[0] ?? absent;
  }

  /** Without the zeros that end it. */
  get description(): Uint8Array {
    const bytes = this.bytes('description');
    return bytes.subarray(0, bytes.findLastIndex(Boolean) + 1);
  }

  private valueOf(name: TagName): { bytes: Uint8Array; type: number } | undefined {
    const entry = this.entries.get(TAG[name]);
    if (!entry) return undefined;
    const { dialect } = this;
    const { offsetBytes } = dialect;
    const type = unsignedAt(entry, 2, 2, dialect);
    if (!TYPE_BYTES[type]) throw this.damaged(`its tag ${TAG[name]} has no known type`);
    const length = TYPE_BYTES[type] * unsignedAt(entry, 4, offsetBytes, dialect);
    const bytes =
      length <= offsetBytes
        ? entry.subarray(4 + offsetBytes, 4 + offsetBytes + length)
        : this.file.read(unsignedAt(entry, 4 + offsetBytes, offsetBytes, dialect), length);
    return { bytes, type };
  }
}
