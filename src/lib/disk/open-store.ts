import { existsSync } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { isS3 } from '$lib/text/paths';
import type { Store, WritableStore } from '../zarr/store';
import { splitArchivePath, zipStore, type Archive } from '../zarr/zip-store';
import { requireReadable } from './bounds';
import { diskStore } from './disk-store';
import { askS3 } from './s3-client';
import { describeObject, s3Store } from './s3-store';

/** A folder on a disk, or in S3. */
export const storeAt = (location: string): WritableStore =>
  isS3(location) ? s3Store(location) : diskStore(location);

async function fileArchive(path: string): Promise<Archive | undefined> {
  const details = await stat(path).catch(() => undefined);
  if (!details?.isFile()) return undefined;
  requireReadable(path);
  return {
    getLength: async () => details.size,
    async read(offset, length) {
      const file = await open(path);
      const bytes = new Uint8Array(Math.max(0, Math.min(length, details.size - offset)));
      await file.read(bytes, 0, bytes.length, offset).finally(() => file.close());
      return bytes;
    }
  };
}

async function s3Archive(location: string): Promise<Archive | undefined> {
  const details = await describeObject(location);
  return (
    details && {
      getLength: async () => details.size,
      async read(offset, length) {
        const headers = { range: `bytes=${offset}-${offset + length - 1}` };
        return length > 0 ? (await askS3(location, { headers })).bytes : new Uint8Array();
      }
    }
  );
}

/** A store for reading: a folder, or a `.zip` or `.ozx` archive. */
export async function openStore(location: string): Promise<Store> {
  // Any plain file is tried as an archive, whatever its name.
  const parts =
    splitArchivePath(location) ?? (isS3(location) ? undefined : { archive: location, inside: '' });
  const archive = parts && (await (isS3(location) ? s3Archive : fileArchive)(parts.archive));
  if (!parts || !archive) return storeAt(location);
  return (await zipStore(archive, parts.archive)).child(parts.inside);
}

export async function fileExists(location: string): Promise<boolean> {
  return isS3(location) ? !!(await describeObject(location)) : existsSync(location);
}
