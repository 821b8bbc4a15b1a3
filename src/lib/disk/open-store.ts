import { open, stat } from 'node:fs/promises';
import type { Store } from '../zarr/store';
import { splitArchivePath, zipStore, type Archive } from '../zarr/zip-store';
import { diskStore } from './disk-store';

function fileArchive(path: string, size: number): Archive {
  return {
    getLength: async () => size,
    async read(offset, length) {
      const file = await open(path);
      const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
      await file.read(bytes, 0, bytes.length, offset).finally(() => file.close());
      return bytes;
    }
  };
}

/** A store for reading: a folder, or a `.zip` or `.ozx` archive. */
export async function openLocalStore(path: string): Promise<Store> {
  const parts = splitArchivePath(path);
  const details = parts && (await stat(parts.archive).catch(() => undefined));
  if (!parts || !details?.isFile()) return diskStore(path);
  return (await zipStore(fileArchive(parts.archive, details.size), parts.archive)).child(
    parts.inside
  );
}
