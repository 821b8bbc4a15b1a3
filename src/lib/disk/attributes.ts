import { existsSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { lock } from 'proper-lockfile';
import writeFileAtomic from 'write-file-atomic';
import { isS3 } from '$lib/text/paths';
import { StoreError } from '../zarr/errors';
import type { ZarrFormat } from '../zarr/group';
import { editJson, ensureObject, formatJson, type JsonObject } from '../zarr/json';
import { requireWritable } from './bounds';
import { askS3 } from './s3-client';

// Long enough to outwait the lock of a killed process, which goes stale after ten seconds.
const PATIENCE = { retries: 400, minTimeout: 5, maxTimeout: 200, randomize: true };

const EMPTY_GROUP = { 2: {}, 3: { zarr_format: 3, node_type: 'group' } };

export async function withFileLock<T>(file: string, work: () => Promise<T>): Promise<T> {
  const release = await lock(file, { realpath: false, retries: PATIENCE });
  return work().finally(release);
}

const ATTRIBUTES_FILE = { 2: '.zattrs', 3: 'zarr.json' };
const GROUP_MARKER = formatJson({ zarr_format: 2 });

type Edit = (attributes: JsonObject) => void;

/** The new text of a group's file, or undefined if nothing changes. */
function applyEdit(
  stored: Uint8Array | undefined,
  format: ZarrFormat,
  edit: Edit
): string | undefined {
  // TextDecoder drops the byte-order mark that a Windows editor may have added.
  const text = stored ? new TextDecoder().decode(stored) : formatJson(EMPTY_GROUP[format]);
  const edited = editJson(text, (document) =>
    edit(format === 2 ? document : ensureObject(document, 'attributes'))
  );
  return stored && edited === text ? undefined : edited;
}

/** S3 has no locks. A write names the state that it replaces, and starts over if that has gone. */
async function editInS3(folder: string, format: ZarrFormat, edit: Edit): Promise<void> {
  const file = `${folder}/${ATTRIBUTES_FILE[format]}`;
  for (let attempt = 0; attempt < PATIENCE.retries; attempt++) {
    const { status, headers, bytes } = await askS3(file, { expected: [404] });
    const exists = status === 200;
    const body = applyEdit(exists ? bytes : undefined, format, edit);
    if (body === undefined) return;
    if (format === 2 && !exists)
      await askS3(`${folder}/.zgroup`, { method: 'PUT', body: GROUP_MARKER });
    const condition: Record<string, string> = exists
      ? { 'if-match': headers.get('etag') ?? '' }
      : { 'if-none-match': '*' };
    const reply = await askS3(file, {
      method: 'PUT',
      headers: condition,
      body,
      expected: [409, 412]
    });
    if (reply.status < 300) return;
    await sleep(Math.random() * PATIENCE.maxTimeout);
  }
  throw new StoreError(
    file,
    'keeps being changed by other jobs. Run the step again when they are done.'
  );
}

/**
 * Edits a group's attributes atomically, creating the group if need be. It holds a lock, because
 * the units of a step add their wells to one plate from different processes.
 */
export async function editAttributes(
  folder: string,
  format: ZarrFormat,
  edit: Edit
): Promise<void> {
  if (isS3(folder)) return editInS3(folder, format, edit);
  const file = join(folder, ATTRIBUTES_FILE[format]);
  // An atomic write follows a link in the file's place.
  for (const path of [folder, file]) requireWritable(path);
  await mkdir(folder, { recursive: true });
  await withFileLock(file, async () => {
    // The writes are synchronous, so that a request to stop cannot leave a temporary file behind.
    const marker = join(folder, '.zgroup');
    if (format === 2 && !existsSync(marker))
      writeFileAtomic.sync(marker, GROUP_MARKER, { fsync: false });
    const existed = existsSync(file);
    const edited = applyEdit(existed ? await readFile(file) : undefined, format, edit);
    // Only a file that replaces another has anything to lose in a power cut.
    if (edited !== undefined) writeFileAtomic.sync(file, edited, { fsync: existed });
  });
}
