import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { isBelow } from '$lib/contract/images';
import { isS3 } from '$lib/contract/text';

/** Resolves the links in the part of `path` that exists. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

/** Whether `path` is one of `folders` or lies in one, once links are resolved. */
export function isInside(path: string, folders: string[]): boolean {
  if (isS3(path)) {
    const isPlain = !path.split(/[\\/]/).some((part) => part === '..' || part === '.');
    return (
      isPlain &&
      folders.some((folder) => isS3(folder) && (path === folder || isBelow(path, folder)))
    );
  }
  const real = realPath(path);
  return folders
    .filter((folder) => !isS3(folder))
    .some((folder) => {
      const way = relative(realPath(folder), real);
      return way.split(sep)[0] !== '..' && !isAbsolute(way);
    });
}
