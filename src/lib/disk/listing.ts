import { createHash } from 'node:crypto';
import { readdirSync, statSync, type BigIntStats } from 'node:fs';
import { join } from 'node:path';
import { isS3 } from '$lib/text/paths';
import { listS3 } from './s3-store';

export interface ListedFile {
  /** From the listed folder on, with forward slashes. */
  path: string;
  size: number;
  /** Changes whenever the contents do. */
  stamp: string;
}

/** The time of the last change of status shows an edit even if its program put the date back. */
export const stampOf = (details: BigIntStats | undefined): string =>
  details ? `${details.size} ${details.mtimeNs} ${details.ctimeNs}` : 'absent';

export function detailsOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export const digestOf = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 24);

/** `above` holds the folders on the way here, since a link can lead back to one. */
function* walk(
  folder: string,
  prefix: string,
  above: bigint[],
  except: string[] = []
): Generator<ListedFile> {
  for (const name of readdirSync(folder).filter((each) => !except.includes(each))) {
    const details = detailsOf(join(folder, name));
    if (details?.isFile())
      yield { path: prefix + name, size: Number(details.size), stamp: stampOf(details) };
    else if (details?.isDirectory() && !(details.ino && above.includes(details.ino)))
      yield* walk(join(folder, name), `${prefix}${name}/`, [...above, details.ino]);
  }
}

/** Every file below a folder, on a disk or in S3, in a fixed order. `except` names members to leave out. */
export async function listFiles(location: string, except: string[] = []): Promise<ListedFile[]> {
  const root = isS3(location) ? undefined : detailsOf(location);
  const local = root?.isDirectory() ? [...walk(location, '', [root.ino], except)] : [];
  const files = isS3(location)
    ? (await listS3(location)).filter(({ path }) => !except.includes(path.split('/')[0]))
    : local;
  return files.sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path));
}
