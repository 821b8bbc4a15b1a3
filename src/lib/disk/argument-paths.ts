import { isAbsolute, resolve, sep } from 'node:path';
import { isS3, unquoted } from '$lib/text/paths';
import { splitSlices } from '../ngff/slices';
import { resolveLocation } from './locations';
import { within } from './real-path';

const OTHER_SCHEME = /^(?!s3:\/\/|file:\/\/\/)(\w[\w+.-]+::?)+\/\//i;
const LEAVES_FOLDER = /^(~|file:|s3:)|(^|[\\/])\.\.($|[\\/])/i;

function* textsIn(value: unknown): Generator<string> {
  if (typeof value === 'string') yield value;
  else if (value && typeof value === 'object')
    for (const [key, member] of Object.entries(value)) yield* [key, ...textsIn(member)];
}

/** Where a task might take a text to point: as the system reads it, and as it is once tidied. */
function readingsOf(text: string, start: string): string[] {
  const { path } = splitSlices(unquoted(text.trim()));
  if (isS3(path)) return [path.replace(/\/+$/, '')];
  // Python also knows `~name` and `file:/path`.
  const tidied = /^~[^\\/]/.test(path) ? sep + path : path.replace(/^file:\/+/i, 'file:///');
  return [
    isAbsolute(text) ? text : start + sep + text,
    /^(~|file:)/.test(tidied) ? resolveLocation(tidied) : resolve(start, tidied)
  ];
}

export interface Confinement {
  folders: string[];
  /** Where relative paths start. */
  start: string;
  allowsWeb: boolean;
}

/**
 * The first text among a step's arguments that could lead a task out of `folders`. A schema need not
 * say which arguments are paths, so all are looked at, except values that the schema itself offers.
 */
export function strayText(
  args: unknown,
  schemas: unknown,
  { folders, start, allowsWeb }: Confinement
): string | undefined {
  const [isAllowed, offered] = [within(folders), new Set(textsIn(schemas))];
  // From a start that is out of bounds, every plain word would count as a path.
  const checksAll = isAllowed(start);
  function strays(text: string): boolean {
    const bare = unquoted(text.trim());
    if (OTHER_SCHEME.test(bare)) return !allowsWeb;
    if (!checksAll && !isAbsolute(bare) && !LEAVES_FOLDER.test(bare)) return false;
    try {
      return !readingsOf(text, start).every(isAllowed);
    } catch {
      return true;
    }
  }
  return [...new Set(textsIn(args))].find((text) => !offered.has(text) && strays(text));
}
