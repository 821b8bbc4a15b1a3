import { FileFault } from '../reader';
import type { FileBytes } from './file-bytes';
import type { PictureFile } from './picture';
import { TiffDirectory, unsignedAt, type TiffDialect } from './tiff-directory';
import { TiffPage } from './tiff-page';

export const isTiff = (head: string): boolean => /^(II[*+]\0|MM\0[*+])/.test(head);

export const MOST_PLANES = 1_000_000;

/** A TIFF or BigTIFF. Its chain of pages is followed only as far as it is asked for. */
export class TiffFile implements PictureFile {
  private readonly dialect: TiffDialect;
  /** Of the pages found so far, and of the one after them. */
  private readonly offsets: number[];
  private readonly seen = new Set<number>();
  private isWalked = false;

  constructor(readonly file: FileBytes) {
    const header = file.read(0, 8);
    const offsetBytes = header.subarray(2, 4).includes(43) ? 8 : 4;
    this.dialect = { littleEndian: header[0] === 73, offsetBytes };
    const first = unsignedAt(file.read(offsetBytes, offsetBytes), 0, offsetBytes, this.dialect);
    if (first === 0) throw new FileFault(file.path, 'is cut short: it has no pages');
    this.offsets = [first];
    this.seen.add(first);
  }

  /** A page that the chain leads to counts even if it cannot be read, so that it is missed. */
  get pageCount(): number {
    this.walkTo(MOST_PLANES - 1);
    return this.offsets.length;
  }

  directory(index: number): TiffDirectory {
    this.walkTo(index);
    if (index < this.offsets.length)
      return this.file.use(() => this.directoryAt(this.offsets[index]));
    this.directoryAt(this.offsets[this.offsets.length - 1]);
    throw new FileFault(this.file.path, `is cut short: it ends after page ${this.offsets.length}`);
  }

  page(index: number): TiffPage {
    return this.file.use(() =>
      index > 0 && this.isOneRun()
        ? new TiffPage(this.directory(0), index)
        : new TiffPage(this.directory(index))
    );
  }

  /** ImageJ lists only the first page of a stack over 4 GB, and the others' pixels follow its own. */
  private isOneRun(): boolean {
    this.walkTo(2);
    if (this.offsets.length > 2 || (this.offsets[1] ?? Infinity) < this.file.size) return false;
    return /^ImageJ=|"truncated": true/.test(
      Buffer.from(this.directory(0).description).toString('latin1')
    );
  }

  private directoryAt(offset: number): TiffDirectory {
    return new TiffDirectory(this.file, this.dialect, offset);
  }

  private walkTo(index: number): void {
    if (this.isWalked || index < this.offsets.length) return;
    this.file.use(() => {
      while (!this.isWalked && this.offsets.length <= index) {
        const next = this.nextAfter(this.offsets[this.offsets.length - 1]);
        this.isWalked = next === 0 || this.seen.has(next);
        if (!this.isWalked) this.offsets.push(next);
        this.seen.add(next);
      }
    });
  }

  private nextAfter(offset: number): number {
    try {
      return this.directoryAt(offset).next;
    } catch (error) {
      if (error instanceof FileFault) return 0;
      throw error;
    }
  }
}
