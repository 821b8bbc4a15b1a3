import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** The metadata of a Zarr group or array, in either format. */
export const NODE_FILES = ['.zattrs', '.zgroup', '.zarray', 'zarr.json'];

export const isStoreFolder = (folder: string): boolean =>
  NODE_FILES.some((name) => existsSync(join(folder, name)));
