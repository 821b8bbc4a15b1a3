import { join } from 'node:path';
import FileSystemStore from '@zarrita/storage/fs';
import { childSegments, type WritableStore } from '../zarr/store';

export function diskStore(folder: string): WritableStore {
  const files = new FileSystemStore(folder);
  return {
    location: folder,
    get: (key, options) => files.get(key, options),
    getRange: (key, range, options) => files.getRange(key, range, options),
    set: (key, bytes) => files.set(key, bytes),
    child: (path) => diskStore(join(folder, ...childSegments(folder, path)))
  };
}
