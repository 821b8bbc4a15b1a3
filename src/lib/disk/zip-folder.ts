import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import { listFiles } from './listing';

const isMetadata = (path: string): boolean => /(^|\/)(zarr\.json|\.z\w+)$/.test(path);
const depthOf = (path: string): number =>
  isMetadata(path) ? path.split('/').length : Number.MAX_SAFE_INTEGER;

/**
 * Zips a store with its root at the top and its metadata first. Nothing is compressed again, so
 * readers can take any chunk by its range.
 */
export async function zipFolder(folder: string, archive: string): Promise<void> {
  const files = (await listFiles(folder)).sort((a, b) => depthOf(a.path) - depthOf(b.path));
  const zip = new ZipFile();
  const failure = new Promise<never>((_, reject) => zip.on('error', reject));
  for (const { path } of files) zip.addFile(join(folder, path), path, { compress: false });
  zip.end();
  await Promise.race([failure, pipeline(zip.outputStream, createWriteStream(archive))]);
}
