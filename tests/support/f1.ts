import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { segmentNuclei } from '../../src/lib/imaging/nuclei/segment';
import type { Plane } from '../../src/lib/imaging/plane';
import { shared } from './shared';

export interface MatchCounts {
  matched: number;
  found: number;
  truth: number;
}

/** Counts the objects of two label arrays, and the one-to-one pairs with an IoU of 0.5 or more. */
export function matchLabels(found: ArrayLike<number>, truth: ArrayLike<number>): MatchCounts {
  if (found.length !== truth.length) {
    throw new Error(`Cannot compare ${found.length} labelled pixels with ${truth.length}.`);
  }
  const foundAreas = new Map<number, number>();
  const truthAreas = new Map<number, number>();
  const overlaps = new Map<number, Map<number, number>>();
  for (let pixel = 0; pixel < found.length; pixel++) {
    if (found[pixel]) increment(foundAreas, found[pixel]);
    if (truth[pixel]) increment(truthAreas, truth[pixel]);
    if (!found[pixel] || !truth[pixel]) continue;
    const partners = overlaps.get(found[pixel]) ?? new Map<number, number>();
    overlaps.set(found[pixel], partners);
    increment(partners, truth[pixel]);
  }
  // An object cut exactly in half reaches 0.5 with both halves, but may count only once.
  const taken = new Set<number>();
  for (const [id, partners] of overlaps) {
    for (const [partner, overlap] of partners) {
      const union = (foundAreas.get(id) ?? 0) + (truthAreas.get(partner) ?? 0) - overlap;
      if (2 * overlap < union || taken.has(partner)) continue;
      taken.add(partner);
      break;
    }
  }
  return { matched: taken.size, found: foundAreas.size, truth: truthAreas.size };
}

export function f1({ matched, found, truth }: MatchCounts): number {
  return found + truth === 0 ? 1 : (2 * matched) / (found + truth);
}

/** Scores labels of the 2560x1080 cardio well against Cellpose's, which are half that size. */
export function cardioF1(labels: Plane): number {
  const reference = readGreyPng(shared('data/raw/cardio-reference/nuclei-labels-mip.png'));
  const width = 2 * reference.width;
  const truth = Uint16Array.from(
    { length: width * 2 * reference.height },
    (_, pixel) => reference.data[((pixel / width) >> 1) * reference.width + ((pixel % width) >> 1)]
  );
  return f1(matchLabels(labels.data, truth));
}

/** The first channel of a PNG file. */
function readGreyPng(path: string): Plane<Uint16Array> {
  const { data, width, height, channels } = decode(readFileSync(path));
  const grey = Uint16Array.from({ length: width * height }, (_, pixel) => data[pixel * channels]);
  return { data: grey, width, height };
}

function increment(counts: Map<number, number>, key: number): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

/** Pooled over the DSB 2018 images with default options, each changed first if asked. */
export function dsbF1(changeImage = (plane) => plane, changeTruth = changeImage) {
  const folder = shared('data/raw/nuclei-dsb2018');
  const pooled = { matched: 0, found: 0, truth: 0 };
  for (const name of readdirSync(join(folder, 'images'))) {
    const { labels } = segmentNuclei(changeImage(readGreyPng(join(folder, 'images', name))));
    const counts = matchLabels(
      labels.data,
      changeTruth(readGreyPng(join(folder, 'labels', name))).data
    );
    pooled.matched += counts.matched;
    pooled.found += counts.found;
    pooled.truth += counts.truth;
  }
  return f1(pooled);
}
