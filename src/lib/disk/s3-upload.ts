import { createHash } from 'node:crypto';
import { open, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { z } from 'zod';
import { StoreError } from '../zarr/errors';
import { listFiles } from './listing';
import { askS3, errorCodeOf, xmlOf } from './s3-client';

const PART_BYTES = 16 * 2 ** 20;
const MOST_PARTS = 10_000;
const AT_ONCE = 8;
/** Without these, no reader takes a folder for an image. */
const ROOT_FILES = ['.zattrs', 'zarr.json'];

const started = z.object({ InitiateMultipartUploadResult: z.object({ UploadId: z.string() }) });

async function uploadInParts(file: string, size: number, target: string): Promise<void> {
  const reply = await askS3(target, { method: 'POST', query: { uploads: '' } });
  const query = { uploadId: started.parse(xmlOf(reply)).InitiateMultipartUploadResult.UploadId };
  const handle = await open(file);
  try {
    const buffer = new Uint8Array(Math.max(PART_BYTES, Math.ceil(size / MOST_PARTS)));
    const parts: string[] = [];
    for (let offset = 0; offset < size; offset += buffer.length) {
      const { bytesRead } = await handle.read(buffer, 0, buffer.length, offset);
      const partNumber = String(parts.length + 1);
      const body = buffer.subarray(0, bytesRead);
      const { headers } = await askS3(target, {
        method: 'PUT',
        query: { ...query, partNumber },
        body
      });
      parts.push(
        `<Part><PartNumber>${partNumber}</PartNumber><ETag>${headers.get('etag')}</ETag></Part>`
      );
    }
    const body = `<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`;
    // This request can fail after it has answered 200.
    const failure = errorCodeOf(await askS3(target, { method: 'POST', query, body }));
    if (failure)
      throw new StoreError(target, `could not be completed (${failure}). Run the step again.`);
  } catch (error) {
    await askS3(target, { method: 'DELETE', query }).catch(() => {});
    throw error;
  } finally {
    await handle.close();
  }
}

/** `stamp` is that of the object that is there already, which may be from an interrupted upload. */
export async function uploadFile(
  file: string,
  size: number,
  target: string,
  stamp?: string
): Promise<void> {
  if (size > PART_BYTES) return uploadInParts(file, size, target);
  const body = await readFile(file);
  if (stamp !== `"${createHash('md5').update(body).digest('hex')}"`)
    await askS3(target, { method: 'PUT', body });
}

/** S3 cannot rename. So the root's metadata goes first and comes back last, and a half is never taken for the whole. */
export async function uploadFolder(folder: string, target: string): Promise<void> {
  const limit = pLimit(AT_ONCE);
  const each = async <T>(items: T[], act: (item: T) => Promise<unknown>): Promise<void> => {
    await Promise.all(items.map((item) => limit(() => act(item)))).finally(() =>
      limit.clearQueue()
    );
  };
  const remove = (path: string): Promise<unknown> =>
    askS3(`${target}/${path}`, { method: 'DELETE' });
  const files = await listFiles(folder);
  const old = new Map((await listFiles(target)).map(({ path, stamp }) => [path, stamp]));

  await each(
    ROOT_FILES.filter((path) => old.delete(path)),
    remove
  );
  const fresh = new Set(files.map(({ path }) => path));
  await each(
    [...old.keys()].filter((path) => !fresh.has(path)),
    remove
  );
  for (const isRoot of [false, true]) {
    await each(
      files.filter(({ path }) => ROOT_FILES.includes(path) === isRoot),
      ({ path, size }) => uploadFile(join(folder, path), size, `${target}/${path}`, old.get(path))
    );
  }
}
