import { stat } from 'node:fs/promises';
import { openSource } from '../readers';
import type { Acquisition } from '../readers/reader';

let last: { path: string; source: Acquisition; stamp: string } | undefined;

async function stampOf(path: string, { metadataFiles }: Acquisition): Promise<string> {
  const stats = await Promise.all(
    [path, ...metadataFiles].map((file) => stat(file).catch(() => null))
  );
  return stats.map((each) => `${each?.mtimeMs} ${each?.size}`).join();
}

/** A warm process converts many wells of one source, and parsing it anew for each would dominate. */
export async function openSourceOnce(path: string): Promise<Acquisition> {
  if (last?.path === path && last.stamp === (await stampOf(path, last.source))) return last.source;
  const source = await openSource(path);
  last = { path, source, stamp: await stampOf(path, source) };
  return source;
}
