import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { typicalDiameter } from '$lib/imaging/nuclei/segment';
import type { Plane } from '$lib/imaging/plane';
import { quantile } from '$lib/imaging/quantile';
import { blocksOf, perAxis, wholeBox, type Box } from '$lib/imaging/stack';
import { spreadOver } from '../shared/spread';
import { planesOf, readStack } from './reading';
import type { Area, Scope } from './scope';

const SAMPLE_PIXELS = 2 ** 24;
const [SAMPLED_BLOCKS, SAMPLED_PLANES] = [3, 3];

/** A preview asks about the same pixels at every move of a slider. */
const known = new LRUCache<string, { diameter: number | undefined }>({ max: 64 });

function diameterIn(plane: Plane): number | undefined {
  const { data, width } = plane;
  const key = `${data.constructor.name} ${width} ${createHash('sha1').update(data).digest('hex')}`;
  const found = known.get(key) ?? { diameter: typicalDiameter(plane) };
  known.set(key, found);
  return found.diameter;
}

function boxAround(areas: Area[]): Box {
  const [start, end] = [Math.min, Math.max].map((pick, side) =>
    perAxis((axis) =>
      areas
        .map(({ box }) => box[axis] + side * { x: box.width, y: box.height, z: box.depth }[axis])
        .reduce((a, b) => pick(a, b))
    )
  );
  return { ...wholeBox(perAxis((axis) => end[axis] - start[axis])), ...start };
}

/** The middle one of a few samples. */
export async function estimateDiameter(
  { volume }: Scope,
  c: number,
  areas: Area[]
): Promise<number | undefined> {
  const box = boxAround(areas);
  const blocks = blocksOf({ ...box, depth: 1 }, { x: 0, y: 0, z: 0 }, SAMPLE_PIXELS);
  const planes = spreadOver(planesOf(box), SAMPLED_PLANES + 2);
  const inner = planes.length > SAMPLED_PLANES ? planes.slice(1, -1) : planes;
  const samples = inner.flatMap((z) => blocks.map(({ core }) => ({ ...core, z })));
  const diameters: number[] = [];
  // The others are tried only if these are empty.
  const first = spreadOver(samples, SAMPLED_BLOCKS);
  for (const sample of new Set([...first, ...samples])) {
    if (diameters.length > 0 && !first.includes(sample)) break;
    diameters.push(...[diameterIn(await readStack(volume, areas[0].t, c, sample)) ?? []].flat());
  }
  return diameters.length > 0 ? quantile(diameters, 0.5) : undefined;
}
