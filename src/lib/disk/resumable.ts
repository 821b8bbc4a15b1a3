import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { isS3 } from '$lib/text/paths';
import { childSegments, type WritableStore } from '../zarr/store';
import { grant, requireWritable } from './bounds';
import { diskStore } from './disk-store';
import { detailsOf, digestOf, listFiles } from './listing';
import { removeFolder, scratchFolderFor } from './staging';

const PREFIX = '.unfinished-';

type Entry = [path: string, size: number, checksum: number];

/** A line or a file may have been cut short by a kill, a full disk or a power cut. So each is checked. */
function readJournal(journal: string, folder: string): Map<string, Entry> {
  const finished = new Map<string, Entry>();
  for (const line of existsSync(journal) ? readFileSync(journal, 'utf8').split('\n') : []) {
    try {
      const [path, size, checksum]: Entry = JSON.parse(line);
      const bytes = readFileSync(join(folder, path));
      if (bytes.length === size && crc32(bytes) === checksum)
        finished.set(path, [path, size, checksum]);
    } catch {
      continue;
    }
  }
  return finished;
}

const isChunk = (path: string): boolean => /^\/\d+\/(c\/)?[\d/]+$/.test(path);

/** S3 takes a file whole or not at all, so there its size is proof enough. */
function sealFrom(entries: Entry[], location: string): string {
  const chunks = entries
    .filter(([path]) => isChunk(path))
    .map((entry) => entry.slice(0, isS3(location) ? 2 : 3).join());
  return `${chunks.length} ${digestOf(chunks.sort())}`;
}

/** The count and digest of an image's chunks as they are now, to compare with its staging's `seal`. */
export async function sealOf(location: string): Promise<string> {
  const checksum = (path: string): number =>
    isChunk(path) && !isS3(location) ? crc32(readFileSync(location + path)) : 0;
  const files = await listFiles(location);
  return sealFrom(
    files.map(({ path, size }) => [`/${path}`, size, checksum(`/${path}`)]),
    location
  );
}

/**
 * A staging folder that outlives its process, with a journal of the files that were written whole.
 * It is taken up again only for the same `target` and `recipe`, and replaces any for another recipe.
 */
export class ResumableStaging {
  readonly folder: string;
  /** How many files an earlier run left that need not be written again. */
  readonly resumed: number;
  private readonly root: string;
  private readonly revoke: () => void;
  private readonly journal: string;
  private readonly earlier: Map<string, Entry>;
  private readonly written: Map<string, Entry>;

  constructor(
    parent: string,
    private readonly target: string,
    recipe: string
  ) {
    const [scratch, family] = [scratchFolderFor(parent), `${PREFIX}${digestOf(target)}-`];
    this.root = join(scratch, family + recipe);
    [this.folder, this.journal] = [join(this.root, 'new'), join(this.root, 'journal')];
    requireWritable(isS3(parent) ? parent : this.folder);
    this.revoke = grant(this.root);
    mkdirSync(this.folder, { recursive: true });
    for (const name of readdirSync(scratch)) {
      if (name.startsWith(family) && name !== family + recipe) removeFolder(join(scratch, name));
    }
    this.earlier = readJournal(this.journal, this.folder);
    this.written = new Map(this.earlier);
    this.resumed = this.earlier.size;
  }

  store(prefix = ''): WritableStore {
    const files = diskStore(join(this.folder, prefix));
    return {
      ...files,
      isFinished: this.resumed > 0 ? (key) => this.earlier.has(prefix + key) : undefined,
      set: async (key, bytes) => {
        await files.set(key, bytes);
        const entry: Entry = [prefix + key, bytes.length, crc32(bytes)];
        appendFileSync(this.journal, `\n${JSON.stringify(entry)}`);
        this.written.set(entry[0], entry);
      },
      child: (path) => this.store([prefix, ...childSegments(files.location, path)].join('/'))
    };
  }

  get seal(): string {
    return sealFrom([...this.written.values()], this.target);
  }

  /** Another job that writes the same target may have cleared the folder meanwhile. */
  requireWhole(): void {
    const isWhole = [...this.written.values()].every(
      ([path, size]) => Number(detailsOf(join(this.folder, path))?.size) === size
    );
    if (!isWhole)
      throw new Error(
        `Another job is writing ${this.target} too. Wait for it, and run this step again.`
      );
  }

  discard(): void {
    this.revoke();
    removeFolder(this.root);
  }
}
