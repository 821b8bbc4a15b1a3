import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isS3, unquoted } from '$lib/text/paths';
import { splitSlices } from '../ngff/slices';

/** Leaves room for suffixes within the 255 that file systems allow. */
const MOST_NAME_BYTES = 160;

/** Takes a path as people paste it: in quotes, with stray spaces, or starting with `~` or `file://`. */
export function resolveLocation(typed: string): string {
  const { path, slices } = splitSlices(unquoted(typed.trim()));
  if (/^https?:\/\//i.test(path))
    throw new Error(
      `${path} is a web address, which only the viewer opens. Download it, or give its s3:// address.`
    );
  const local = path.startsWith('file:///')
    ? fileURLToPath(path)
    : path.replace(/^~(?=$|[\\/])/, () => homedir());
  const full = isS3(path) ? path.replace(/\/+$/, '') : resolve(local);
  return slices ? `${full}?slices=${slices}` : full;
}

/** With links resolved, so that two names of one store compare equal. */
export const realLocation = (location: string): string =>
  existsSync(location) ? realpathSync(location) : location;

/** A name from a file or a user, made safe as one part of a path on any system. */
export function fileNameOf(name: string): string {
  const safe = name.normalize().replace(/[^\p{L}\p{N}_-]+/gu, '_');
  const { read } = new TextEncoder().encodeInto(safe, new Uint8Array(MOST_NAME_BYTES));
  return safe.slice(0, read) || '_';
}

/** Gives each name as it is, or numbered if it was given before. Some disks do not tell case apart. */
export function uniqueNames(): (name: string) => string {
  const taken = new Set<string>();
  return (name) => {
    let candidate = name;
    for (let number = 2; taken.has(candidate.toLowerCase()); number++)
      candidate = `${name}_${number}`;
    taken.add(candidate.toLowerCase());
    return candidate;
  };
}
