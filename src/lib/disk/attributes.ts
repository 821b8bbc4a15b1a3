import { existsSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { lock } from 'proper-lockfile';
import writeFileAtomic from 'write-file-atomic';
import type { ZarrFormat } from '../zarr/group';
import { editJson, ensureObject, formatJson, type JsonObject } from '../zarr/json';

// Long enough to outwait the lock of a killed process, which goes stale after ten seconds.
const PATIENCE = { retries: 400, minTimeout: 5, maxTimeout: 200, randomize: true };

const EMPTY_GROUP = { 2: {}, 3: { zarr_format: 3, node_type: 'group' } };

export async function withFileLock<T>(file: string, work: () => Promise<T>): Promise<T> {
  const release = await lock(file, { realpath: false, retries: PATIENCE });
  return work().finally(release);
}

/**
 * Edits a group's attributes atomically, creating the group if need be. It holds a lock, because
 * the units of a step add their wells to one plate from different processes.
 */
export async function editAttributes(
  folder: string,
  format: ZarrFormat,
  edit: (attributes: JsonObject) => void
): Promise<void> {
  await mkdir(folder, { recursive: true });
  const file = join(folder, format === 2 ? '.zattrs' : 'zarr.json');
  await withFileLock(file, async () => {
    const marker = join(folder, '.zgroup');
    if (format === 2 && !existsSync(marker)) {
      await writeFileAtomic(marker, formatJson({ zarr_format: 2 }), { fsync: false });
    }
    const existed = existsSync(file);
    // TextDecoder drops the byte-order mark that a Windows editor may have added.
    const text = existed
      ? new TextDecoder().decode(await readFile(file))
      : formatJson(EMPTY_GROUP[format]);
    const edited = editJson(text, (document) =>
      edit(format === 2 ? document : ensureObject(document, 'attributes'))
    );
    // Only a file that replaces another has anything to lose in a power cut.
    if (edited !== text || !existed) await writeFileAtomic(file, edited, { fsync: existed });
  });
}
