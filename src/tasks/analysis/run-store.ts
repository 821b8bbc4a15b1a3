import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { localScratchFolder } from '$lib/disk/staging';
import { firstRunFrom, type Runs } from '$lib/imaging/objects/runs';

const PAGE_ROWS = 256;
const MEMORY_BYTES = 96 * 2 ** 20;

/** In memory, or at a place in the file. */
type Segment = Runs | { offset: number; length: number };

const closeWhenUnused = new FinalizationRegistry(closeSync);

/** The runs of a label image, by plane and band of rows. What does not fit in memory goes to a file that has no name. */
export class RunStore {
  private readonly pages = new Map<string, { t: number; z: number; segments: Segment[] }>();
  private held = 0;
  private spilled = 0;
  private file: number | undefined;

  constructor(private readonly memoryBytes: number = MEMORY_BYTES) {}

  add(t: number, z: number, runs: Runs): void {
    for (let rest = runs; rest.length > 0;) {
      const band = Math.floor(rest[0] / PAGE_ROWS);
      const end = firstRunFrom(rest, (band + 1) * PAGE_ROWS);
      const page = this.pages.get(`${t} ${z} ${band}`) ?? { t, z, segments: [] };
      page.segments.push(this.keep(rest.subarray(0, end)));
      this.pages.set(`${t} ${z} ${band}`, page);
      rest = rest.subarray(end);
    }
  }

  /** Those of some rows, in parts. Parts are in order among each other if they were added so. */
  *rows(t: number, z: number, from: number, to: number): Generator<Runs> {
    for (let band = Math.floor(from / PAGE_ROWS); band * PAGE_ROWS < to; band++) {
      for (const segment of this.pages.get(`${t} ${z} ${band}`)?.segments ?? []) {
        const runs = this.load(segment);
        yield runs.subarray(firstRunFrom(runs, from), firstRunFrom(runs, to));
      }
    }
  }

  *all(): Generator<{ t: number; z: number; runs: Runs }> {
    for (const { t, z, segments } of this.pages.values()) {
      for (const segment of segments) yield { t, z, runs: this.load(segment) };
    }
  }

  private keep(runs: Runs): Segment {
    if ((this.held += runs.byteLength) <= this.memoryBytes) return runs.slice();
    if (this.file === undefined) {
      const path = join(localScratchFolder(), `.runs-${randomUUID()}`);
      closeWhenUnused.register(this, (this.file = openSync(path, 'wx+', 0o600)));
      unlinkSync(path);
    }
    writeFileSync(this.file, runs);
    return { offset: (this.spilled += runs.byteLength) - runs.byteLength, length: runs.length };
  }

  private load(segment: Segment): Runs {
    if (segment instanceof Uint32Array) return segment;
    const runs = new Uint32Array(segment.length);
    readSync(Number(this.file), runs, 0, runs.byteLength, segment.offset);
    return runs;
  }
}
