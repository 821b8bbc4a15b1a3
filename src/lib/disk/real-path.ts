import { readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { isS3 } from '$lib/text/paths';
import { isBelow } from '../contract/images';

/** As many as Linux follows. */
const MOST_LINKS = 40;

function attempt(look: (path: string) => string, path: string): string | undefined {
  try {
    return look(path);
  } catch {
    return undefined;
  }
}

/** Resolves every link on the way, also one to something that does not exist yet. */
export function realPath(path: string, budget = { links: MOST_LINKS }): string {
  const real = attempt(realpathSync.native, path);
  if (real || dirname(path) === path) return real ?? path;
  const folder = realPath(dirname(path), budget);
  const own = join(folder, basename(path));
  const target = budget.links > 0 && attempt(readlinkSync, own);
  if (!target) return own;
  budget.links--;
  return realPath(isAbsolute(target) ? target : folder + sep + target, budget);
}

function holds(realFolder: string, real: string): boolean {
  const way = relative(realFolder, real);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** A test of whether a path is one of `folders` or lies in one. It resolves each folder at most once. */
export function within(folders: string[]): (path: string) => boolean {
  const resolved: string[] = [];
  return (path) => {
    if (isS3(path)) {
      const isPlain = !path.split(/[\\/]/).some((part) => part === '..' || part === '.');
      return (
        isPlain && folders.some((each) => isS3(each) && (path === each || isBelow(path, each)))
      );
    }
    const real = realPath(path);
    return folders.some((each, i) => !isS3(each) && holds((resolved[i] ??= realPath(each)), real));
  };
}

export const isInside = (path: string, folders: string[]): boolean => within(folders)(path);

/** Leaves out the folders that lie in others, going by their names alone. */
export const outermost = (folders: string[]): string[] =>
  [...new Set(folders)].filter((folder) => !folders.some((other) => isBelow(folder, other)));
