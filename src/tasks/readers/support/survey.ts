import { closeSync, openSync, readdirSync, readFileSync, readSync } from 'node:fs';
import { join } from 'node:path';
import type { z } from 'zod';
import { mayRead, requireReadable } from '$lib/disk/bounds';
import { detailsOf, digestOf, stampOf } from '$lib/disk/listing';
import { readXml } from './xml';

export interface Entry {
  name: string;
  path: string;
  isFolder: boolean;
}

/** What an index was made from: the names in each folder that was listed, and the state of each file that was read. */
export interface Evidence {
  folders: [path: string, stamp: string][];
  files: [path: string, stamp: string][];
}

const LITTER =
  /^(\.|~\$|(thumbs\.db|desktop\.ini|__macosx|@eadir|\$recycle\.bin|system volume information)$)/i;
const HEAD_BYTES = 2048;
/** Some file systems keep times to two seconds, so a change this soon after another may not show. */
const SETTLING_MS = 2000;

/** Copying between systems changes the case of names and the spelling of their accents. */
export const comparable = (name: string): string => name.normalize().toLowerCase();

/** A link out of bounds is passed over, unless that would leave out an image unnoticed. */
function mayFollow(link: string): boolean {
  if (/\.(tiff?|png|ims)$/i.test(link)) requireReadable(link);
  return mayRead(link);
}

function entriesOf(folder: string): Entry[] {
  if (!detailsOf(folder)?.isDirectory() || !mayRead(folder)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !LITTER.test(name))
    .filter((entry) => !entry.isSymbolicLink() || mayFollow(join(folder, entry.name)))
    .map((entry) => {
      const path = join(folder, entry.name);
      const target = entry.isSymbolicLink() ? detailsOf(path) : entry;
      return { name: entry.name, path, isFolder: !!target?.isDirectory() };
    });
}

/** Stores are left out, so that results which are saved beside their source do not make it look changed. */
const stampOfListing = (entries: Entry[]): string =>
  digestOf(entries.map(({ name }) => name).filter((name) => !name.endsWith('.zarr')));

export function stillHolds({ folders, files }: Evidence): boolean {
  return (
    files.every(([path, stamp]) => stampOf(detailsOf(path)) === stamp) &&
    folders.every(([path, stamp]) => stampOfListing(entriesOf(path)) === stamp)
  );
}

/** A reader's eyes. It leaves out the litter of file managers, and notes all that it was asked for. */
export class Survey {
  /** False once something was read whose next change might go unnoticed. */
  isRepeatable = true;
  private readonly listings = new Map<string, Entry[]>();
  private readonly names = new Map<string, Map<string, Entry>>();
  private readonly stamps = new Map<string, string>();

  get evidence(): Evidence {
    return {
      folders: [...this.listings].map(([path, entries]) => [path, stampOfListing(entries)]),
      files: [...this.stamps]
    };
  }

  /** Empty for anything but a folder. */
  list(folder: string): Entry[] {
    const entries = this.listings.get(folder) ?? entriesOf(folder);
    this.listings.set(folder, entries);
    return entries;
  }

  files(folder: string): Entry[] {
    return this.list(folder).filter(({ isFolder }) => !isFolder);
  }

  /** Only names that a folder lists are found, so a name from a file cannot lead out of it. */
  locate(folder: string, name: string): string | undefined {
    let found: string | undefined = folder;
    for (const part of name.split(/[\\/]/).filter((each) => each !== '.')) {
      const names: Map<string, Entry> | undefined = found ? this.namesIn(found) : undefined;
      found = (names?.get(part) ?? names?.get(comparable(part)))?.path;
    }
    return found;
  }

  /** To be called before a file is read. It gives the path back. */
  note(file: string): string {
    if (this.stamps.has(file)) return file;
    requireReadable(file);
    const details = detailsOf(file);
    if (details && Math.abs(Date.now() - Number(details.mtimeMs)) < SETTLING_MS)
      this.isRepeatable = false;
    this.stamps.set(file, stampOf(details));
    return file;
  }

  /** The start of a file, a character for each byte. Empty for anything but a readable file. */
  head(file: string): string {
    if (!detailsOf(file)?.isFile()) return '';
    let descriptor: number | undefined;
    try {
      const bytes = Buffer.alloc(HEAD_BYTES);
      descriptor = openSync(this.note(file), 'r');
      return bytes.toString('latin1', 0, readSync(descriptor, bytes));
    } catch {
      return '';
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  /** Whether it is XML with this root element, in any encoding. */
  hasRoot(file: string, name: string): boolean {
    const text = this.head(file).replaceAll('\0', '');
    return (
      /^[^<]{0,10}</.test(text.trimStart()) &&
      /<(?:\w+:)?(\w+)[\s>]/.exec(text.replace(/<!--.*?-->/gs, ''))?.[1] === name
    );
  }

  xml<T>(file: string, lists: string[], schema: z.ZodType<T>): T {
    return readXml(readFileSync(this.note(file)), file, lists, schema);
  }

  private namesIn(folder: string): Map<string, Entry> {
    const names =
      this.names.get(folder) ??
      new Map([
        ...this.list(folder).map((entry) => [comparable(entry.name), entry] as const),
        ...this.list(folder).map((entry) => [entry.name, entry] as const)
      ]);
    this.names.set(folder, names);
    return names;
  }
}
