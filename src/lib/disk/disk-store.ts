import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import FileSystemStore from '@zarrita/storage/fs';
import { childSegments, type WritableStore } from '../zarr/store';
import { requireReadable } from './bounds';

export function diskStore(folder: string): WritableStore {
  const files = new FileSystemStore(folder);
  return {
    location: folder,
    async get(key, options) {
      requireReadable(join(folder, key));
      return files.get(key, options);
    },
    async getRange(key, range, options) {
      requireReadable(join(folder, key));
      return files.getRange(key, range, options);
    },
    // Tasks write many small files in turn, and a trip through the thread pool costs more than each.
    async set(key, bytes) {
      const file = join(folder, key);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, bytes);
    },
    // With forward slashes on Windows too, as in a dataset's list, so that locations can be compared.
    child: (path) => diskStore([folder, ...childSegments(folder, path)].join('/'))
  };
}
