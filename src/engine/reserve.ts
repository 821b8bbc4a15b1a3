import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { isOutOfSpace } from '$lib/disk/failures';

const BYTES = 4 * 2 ** 20;

/** Disk space that is held back, so that a job which fills the disk can still be recorded as having done so. */
export class Reserve {
  private readonly file: string;

  constructor(home: string) {
    this.file = join(home, 'reserve');
  }

  refill(): void {
    try {
      // Some file systems would store zeros in no space at all.
      if (!existsSync(this.file)) writeFileSync(this.file, randomBytes(BYTES));
    } catch {
      rmSync(this.file, { force: true });
    }
  }

  drawOn(write: () => void): void {
    try {
      write();
    } catch (error) {
      if (!isOutOfSpace(error)) throw error;
      rmSync(this.file, { force: true });
      write();
    }
  }
}
