import { accessSync, constants, existsSync, readdirSync, statfsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { detailsOf } from '$lib/disk/listing';
import { isNamedAsArchive, isS3 } from '$lib/text/paths';
import { suggest } from './names';

/** Of a folder's entries, when it is asked whether any has changed. */
const MOST_LOOKED_AT = 5000;

const nearestExisting = (path: string): string =>
  existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));

function isAllowed(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

export function whyUnreadable(path: string): string | undefined {
  if (isS3(path) || isAllowed(path, constants.R_OK)) return undefined;
  const known = nearestExisting(path);
  if (known === path || !isAllowed(known, constants.R_OK | constants.X_OK))
    return `${path} may not be read. Check its permissions.`;
  if (isNamedAsArchive(known)) return undefined;
  const siblings =
    known === dirname(path) && detailsOf(known)?.isDirectory() ? readdirSync(known) : [];
  const guess = suggest(basename(path), siblings);
  return `${path} does not exist. ${guess.startsWith('Did') ? guess : 'Check the path, and that its drive is connected.'}`;
}

export function whyUnwritable(folder: string): string | undefined {
  const known = nearestExisting(folder);
  if (isS3(folder) || (detailsOf(known)?.isDirectory() && isAllowed(known, constants.W_OK)))
    return undefined;
  return `Nothing can be written in ${known}. Choose another folder.`;
}

export function freeBytes(folder: string): number {
  if (isS3(folder)) return Infinity;
  const { bavail, bsize } = statfsSync(nearestExisting(folder));
  return bavail * bsize;
}

/** In milliseconds: of a file, or of the newest entry of a folder. Stores are left out, since steps add to them. */
export function lastChangeOf(path: string): number {
  const isContent = (name: string): boolean => !name.startsWith('.') && !name.endsWith('.zarr');
  if (isS3(path) || !isContent(basename(path)) || !isAllowed(path, constants.R_OK)) return 0;
  const files = detailsOf(path)?.isDirectory()
    ? readdirSync(path)
        .filter(isContent)
        .slice(0, MOST_LOOKED_AT)
        .map((name) => join(path, name))
    : [path];
  return files
    .map(detailsOf)
    .reduce(
      (latest, details) => Math.max(latest, details?.isFile() ? Number(details.ctimeMs) : 0),
      0
    );
}
