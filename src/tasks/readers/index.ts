import { readdir, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { quoteAll } from '$lib/contract/text';
import { cellVoyager } from './cellvoyager';
import type { Acquisition, Reader } from './reader';

const readers: Reader[] = [cellVoyager];

/** Takes a path as people paste it: in quotes, with stray spaces, or starting with `~`. */
export function resolveSourcePath(typed: string): string {
  const bare = typed.trim().replace(/^(["'])(.*)\1$/, '$2');
  return resolve(bare.replace(/^~(?=$|[\\/])/, homedir()));
}

async function readerOf(path: string): Promise<Reader | undefined> {
  for (const reader of readers) if (await reader.recognises(path)) return reader;
}

async function readableSubfolders(folder: string): Promise<string[]> {
  const names = (await readdir(folder).catch(() => [])).slice(0, 200);
  const found = await Promise.all(names.map((name) => readerOf(join(folder, name))));
  return names.filter((_, index) => found[index]);
}

export async function openSource(path: string): Promise<Acquisition> {
  const details = await stat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error;
    throw new Error(
      `The folder ${path} does not exist. Check the path, and that its drive is connected.`
    );
  });
  // Pointing at any file of an acquisition means its folder.
  const folder = details.isDirectory() ? path : dirname(path);
  const reader = await readerOf(folder);
  if (reader) return reader.open(folder);
  const inside = await readableSubfolders(folder);
  const advice =
    inside.length > 0
      ? `Choose one of the folders inside it: ${quoteAll(inside)}.`
      : `Platework reads ${readers.map(({ description }) => description).join('; ')}.`;
  throw new Error(`No acquisition was found in ${folder}. ${advice}`);
}
