import pLimit from 'p-limit';
import type { Amounts } from '$lib/contract/extensions';
import { megabytesOfImage } from '$lib/disk/image-size';
import type { Unit, UnitFiles } from '../executors/executor';

export const FILES_AT_ONCE = 8;

/** By earlier timings if every unit has one, and else by size. Equals keep their order. */
export async function longestFirst(
  units: (UnitFiles & { index: number; url?: string })[],
  earlier: Map<string, Amounts>
): Promise<Unit[]> {
  const limit = pLimit(FILES_AT_ONCE);
  const isTimed = units.every(({ url }) => earlier.get(url ?? '')?.seconds !== undefined);
  const weighed = units.map(async ({ url, ...unit }) => {
    const imageMegabytes = url ? await limit(() => megabytesOfImage(url)) : undefined;
    const { seconds = 0, megabytes: earlierMegabytes } = earlier.get(url ?? '') ?? {};
    // Fractions of a second are noise, which would only shuffle the wells.
    const weight = isTimed ? Math.ceil(seconds) : (imageMegabytes ?? Number.EPSILON);
    return { ...unit, weight, imageMegabytes, earlierMegabytes };
  });
  return (await Promise.all(weighed)).sort((a, b) => b.weight - a.weight);
}
