import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { MANIFEST_FILE } from '$lib/contract/manifest';
import type { Finding } from '$lib/ngff/check/findings';
import { decodeJson, MAX_FILE_BYTES, requireReadableSize } from '$lib/text/json';
import { isNamedAsArchive } from '$lib/text/paths';

/** The manifest that `path` is, or holds. It is known by its keys, so that a broken one is known too. */
export async function findManifest(path: string): Promise<string | undefined> {
  for (const file of [join(path, MANIFEST_FILE), path]) {
    const entry = await stat(file).catch(() => undefined);
    if (!entry?.isFile() || isNamedAsArchive(file)) continue;
    if (file.endsWith(MANIFEST_FILE)) return file;
    const text = entry.size <= MAX_FILE_BYTES ? await readFile(file, 'latin1') : '';
    if (/"(manifest_version|task_list)"/.test(text.replaceAll('\0', ''))) return file;
  }
}

export async function findingsInManifest(file: string): Promise<Finding[]> {
  requireReadableSize((await stat(file)).size, file);
  // The validator is large, and checking a store does not need it.
  const { checkManifest } = await import('$lib/forms/authoring/check-manifest');
  return checkManifest(decodeJson(await readFile(file), file), file)
    .sort((a, b) => a.severity.localeCompare(b.severity))
    .map(({ severity, rule, message, place, task }) => ({
      severity,
      rule,
      message: rule ? `[${rule}] ${message}` : message,
      count: 1,
      locations: [{ file: task ?? MANIFEST_FILE, place }]
    }));
}
