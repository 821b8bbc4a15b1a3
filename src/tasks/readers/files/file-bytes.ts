import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { requireReadable } from '$lib/disk/bounds';
import { detailsOf } from '$lib/disk/listing';
import { FileFault } from '../reader';

/** The most that one read of the system can take. */
const MOST_BYTES = 2 ** 30;

/** Random access to a file, which is open only while it is in use. */
export class FileBytes {
  size = 0;
  private descriptor: number | undefined;

  constructor(readonly path: string) {
    requireReadable(path);
    const details = detailsOf(path);
    if (!details) throw new FileFault(path, 'is missing');
    if (!details.isFile()) throw new FileFault(path, 'is not a file');
    this.size = Number(details.size);
  }

  /** Keeps the file open for the reads of `work`. */
  use<T>(work: (descriptor: number) => T): T {
    if (this.descriptor !== undefined) return work(this.descriptor);
    const descriptor = (this.descriptor = this.open());
    try {
      return work(descriptor);
    } finally {
      this.descriptor = undefined;
      closeSync(descriptor);
    }
  }

  require(end: number): void {
    if (end > this.size)
      throw new FileFault(this.path, `is cut short: it has ${this.size} of at least ${end} bytes`);
  }

  read(offset: number, length: number): Uint8Array<ArrayBuffer> {
    this.require(offset + length);
    if (length > MOST_BYTES)
      throw new FileFault(this.path, 'has a part of over 1 GiB. Save it again in tiles');
    return this.readInto(new Uint8Array(length), offset);
  }

  readInto<T extends Uint8Array>(bytes: T, offset: number): T {
    return this.use((descriptor) => {
      for (let done = 0; done < bytes.length;) {
        const count = readSync(descriptor, bytes, done, bytes.length - done, offset + done);
        if (count === 0) {
          this.size = fstatSync(descriptor).size;
          this.require(offset + bytes.length);
        }
        done += count;
      }
      return bytes;
    });
  }

  private open(): number {
    try {
      return openSync(this.path, 'r');
    } catch (cause) {
      const { code } = cause as NodeJS.ErrnoException;
      if (code !== 'EACCES' && code !== 'ENOENT') throw cause;
      throw new FileFault(this.path, code === 'ENOENT' ? 'is missing' : 'may not be read by you', {
        cause
      });
    }
  }
}
