import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { childSegments, type EditableStore } from '../zarr/store';

/** One file of an edit. It is absent where its bytes are. */
export interface FileChange {
  /** From the store's root, with forward slashes. */
  path: string;
  before: Buffer | undefined;
  after: Buffer | undefined;
}

export function readIfPresent(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR' || code === 'EISDIR') return undefined;
    throw error;
  }
}

export const areSame = (a: Buffer | undefined, b: Buffer | undefined): boolean =>
  a && b ? a.equals(b) : a === b;

/** A store on disk with edits laid over it in memory, so that they can be shown before they are made. */
export class Draft {
  private readonly originals = new Map<string, Buffer | undefined>();
  private readonly written = new Map<string, Buffer | undefined>();

  /** `check` hears of each file before it is read, and may refuse it. */
  constructor(
    readonly root: string,
    private readonly check: (file: string) => void = () => {}
  ) {}

  /** In the order of their last writing. */
  get changes(): FileChange[] {
    return [...this.written]
      .map(([path, after]) => ({ path, before: this.original(path), after }))
      .filter(({ before, after }) => !areSame(before, after));
  }

  read(path: string): Buffer | undefined {
    return this.written.has(path) ? this.written.get(path) : this.original(path);
  }

  write(path: string, bytes: Uint8Array | undefined): void {
    this.written.delete(path);
    this.written.set(path, bytes && Buffer.from(bytes));
  }

  store(segments: string[] = []): EditableStore {
    const location = join(this.root, ...segments);
    const pathOf = (key: string): string =>
      [...segments, ...childSegments(location, key)].join('/');
    // A copy, since Node hands out small files as parts of a shared buffer.
    const get = async (key: string): Promise<Uint8Array | undefined> => {
      const bytes = this.read(pathOf(key));
      return bytes && new Uint8Array(bytes);
    };
    return {
      location,
      get,
      getRange: async (key, range) =>
        'suffixLength' in range
          ? (await get(key))?.slice(-range.suffixLength)
          : (await get(key))?.slice(range.offset, range.offset + range.length),
      set: async (key, bytes) => this.write(pathOf(key), bytes),
      clear: () => this.filesIn(location).forEach((path) => this.write(path, undefined)),
      child: (path) => this.store([...segments, ...childSegments(location, path)])
    };
  }

  private filesIn(folder: string): string[] {
    const entries = existsSync(folder)
      ? readdirSync(folder, { recursive: true, withFileTypes: true })
      : [];
    return entries
      .filter((entry) => !entry.isDirectory())
      .map(({ parentPath, name }) =>
        relative(this.root, join(parentPath, name)).replaceAll(sep, '/')
      );
  }

  private original(path: string): Buffer | undefined {
    if (!this.originals.has(path)) {
      const file = join(this.root, path);
      const bytes = readIfPresent(file);
      if (bytes) this.check(file);
      this.originals.set(path, bytes);
    }
    return this.originals.get(path);
  }
}
