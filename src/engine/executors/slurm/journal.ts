import { open } from 'node:fs/promises';
import type { JournalEntry } from '../keeper/orders';

const CHUNK_BYTES = 2 ** 20;

/** Reads what a keeper has written since the last look. */
export class Journal {
  private position = 0;

  constructor(private readonly file: string) {}

  async news(): Promise<JournalEntry[]> {
    // Opening it anew is what makes NFS look at the server.
    const handle = await open(this.file).catch(() => undefined);
    if (!handle) return [];
    try {
      const length = Math.min(CHUNK_BYTES, (await handle.stat()).size - this.position);
      if (length <= 0) return [];
      const { buffer } = await handle.read(Buffer.alloc(length), 0, length, this.position);
      // A shared disk can show half a line, or zeros where bytes are yet to come.
      const arrived = buffer.includes(0) ? buffer.subarray(0, buffer.indexOf(0)) : buffer;
      const whole = arrived.subarray(0, arrived.lastIndexOf('\n') + 1);
      const entries = whole
        .toString()
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line));
      this.position += whole.length;
      return entries;
    } catch {
      return [];
    } finally {
      await handle.close();
    }
  }
}
