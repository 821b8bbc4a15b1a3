import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import type { Dataset, File, Group } from 'h5wasm';
import { requireReadable } from '$lib/disk/bounds';
import { decodeSpreadsheet } from '$lib/text/decoding';
import { reasonOf } from '$lib/zarr/errors';
import { FileFault } from '../reader';

export const isHdf5 = (head: string): boolean => head.startsWith('\x89HDF\r\n\x1a\n');

type Library = typeof import('h5wasm/node').default;

interface FileSystem {
  open(path: string, ...rest: unknown[]): unknown;
  ErrnoError: new (code: number) => Error;
}

const REFUSED = 2;

/** The file that is being read. */
let current = '';
let loading: Promise<Library> | undefined;

/** It takes a tenth of a second, so it waits until a file needs it. */
async function load(): Promise<Library> {
  const library = (await import('h5wasm/node')).default;
  const module = await library.ready;
  const plugins = join(
    dirname(createRequire(import.meta.url).resolve('h5wasm-plugins')),
    'plugins'
  );
  module.insert_plugin_search_path(plugins, 0);
  module.activate_throwing_error_handler();
  // An HDF5 file can name others as the home of its values. Only it and the filters may be opened.
  const files = module.FS as unknown as FileSystem;
  const open = files.open.bind(files);
  files.open = (path, ...rest) => {
    const full = resolve(path);
    const isScratch = /^\/tmp\/tmpfile_\w{6}$/.test(path) && (Number(rest[0]) & 0o200) !== 0;
    if (full === current || full === plugins || dirname(full) === plugins || isScratch)
      return open(path, ...rest);
    throw new files.ErrnoError(REFUSED);
  };
  return library;
}

export class Hdf5File {
  private readonly nodes = new Map<string, unknown>();

  private constructor(
    readonly path: string,
    private readonly library: Library,
    private readonly file: File
  ) {}

  static async open(path: string): Promise<Hdf5File> {
    requireReadable(path);
    const library = await (loading ??= load());
    return new Hdf5File(
      path,
      library,
      Hdf5File.guarded(path, () => new library.File(path, 'r'))
    );
  }

  /** HDF5 reports a whole stack of calls, of which the last says the most. */
  private static guarded<T>(path: string, work: () => T): T {
    current = resolve(path);
    try {
      return work();
    } catch (cause) {
      const reason = [...reasonOf(cause).matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? reasonOf(cause);
      const problem = reason.includes('truncated file')
        ? 'is cut short'
        : `is damaged (${reason.slice(0, 200)})`;
      throw new FileFault(path, problem, { cause });
    }
  }

  /** The attributes of a group as text. Imaris stores each as an array of single bytes. */
  texts(path: string): Record<string, string> {
    return Hdf5File.guarded(this.path, () => {
      const group = this.find(path) as Group | undefined;
      const entries = Object.entries(group?.attrs ?? {}).map(([name, { value }]) => [
        name,
        Array.isArray(value) ? textOfBytes(value.join('')) : String(value)
      ]);
      return Object.fromEntries(entries);
    });
  }

  /** How many members of a group are named `PREFIX 0`, `PREFIX 1` and so on. */
  countOf(path: string, prefix: string): number {
    const names = new Set(
      Hdf5File.guarded(this.path, () => (this.find(path) as Group | undefined)?.keys?.())
    );
    let count = 0;
    while (names.has(`${prefix} ${count}`)) count++;
    return count;
  }

  read<T>(path: string, take: (dataset: Dataset) => T): T {
    return Hdf5File.guarded(this.path, () => {
      const dataset = this.find(path);
      if (dataset instanceof this.library.Dataset) return take(dataset);
      throw new Error(`it has no ${path}`);
    });
  }

  close(): void {
    this.file.close();
  }

  private find(path: string): unknown {
    if (!this.nodes.has(path)) {
      const [, above, name] = /^(?:(.*)\/)?(.*)$/s.exec(path) ?? [];
      const parent = above ? this.find(above) : this.file;
      const isThere = parent instanceof this.library.Group && parent.keys().includes(name);
      this.nodes.set(path, isThere ? parent.get(name) : undefined);
    }
    return this.nodes.get(path);
  }
}

const BYTE_OF = new Map(
  Array.from({ length: 256 }, (_, byte) => [
    new TextDecoder('ascii').decode(Uint8Array.of(byte)),
    byte
  ])
);

/** The library decodes each byte by itself, which garbles UTF-8. */
function textOfBytes(text: string): string {
  const bytes = Array.from(text, (character) => BYTE_OF.get(character) ?? -1);
  return bytes.includes(-1) ? text : decodeSpreadsheet(Uint8Array.from(bytes), '').text;
}
