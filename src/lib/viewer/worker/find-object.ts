import { Extent } from '$lib/imaging/objects/census';
import type { Pixels, Rectangle } from '$lib/imaging/plane';
import type { Level } from '$lib/ngff/level';
import { nearestIndex } from '$lib/imaging/downsample';
import type { PlacedImage } from './placed-image';
import { cornerOf, type Sampler } from './sampler';

/** About a minute of reading from a local disk. */
const MAX_SEARCHED_PIXELS = 2 ** 32;

type Extents = Record<'x' | 'y' | 'z', Extent>;

async function search(
  sampler: Sampler,
  level: Level,
  t: number,
  id: number,
  signal: AbortSignal
): Promise<Extents | undefined> {
  const { size, chunkSize } = level;
  const found = { x: new Extent(), y: new Extent(), z: new Extent() };
  for (let z = 0; z < size.z; z++) {
    const plane = { t, c: 0, z };
    for (let top = 0; top < size.y; top += chunkSize.y) {
      for (let left = 0; left < size.x; left += chunkSize.x) {
        const chunk = await sampler.chunk(
          level,
          { ...level.chunkOf(plane), y: top / chunkSize.y, x: left / chunkSize.x },
          true,
          signal
        );
        const [data, base] = [chunk.data as Pixels, level.offsetIn(chunk, plane)];
        const [width, height] = [
          Math.min(chunkSize.x, size.x - left),
          Math.min(chunkSize.y, size.y - top)
        ];
        for (let y = 0; y < height; y++) {
          for (let x = 0, at = base + y * chunk.stride.y; x < width; x++, at += chunk.stride.x) {
            if (data[at] !== id) continue;
            found.x.add(left + x, left + x, 1);
            found.y.add(top + y, top + y, 1);
            found.z.add(z, z, 1);
          }
        }
      }
    }
  }
  return found.x.length > 0 ? found : undefined;
}

/** Where an object lies in the scene, and the plane through its middle. Coarse levels are tried first. */
export async function findObject(
  sampler: Sampler,
  placed: PlacedImage,
  { name, id, t }: { name: string; id: string; t: number },
  signal: AbortSignal
): Promise<{ area: Rectangle; z: number | undefined }> {
  const where = placed.place.well ? `Well ${placed.place.well}` : 'This image';
  const label = await placed.label(name);
  if (!label) throw new Error(`${where} has no labels "${name}".`);
  const [host, own] = [placed.levels.finest, label.levels.finest];
  const { spans } = placed;
  for (const width of label.levels.pixelWidths.toReversed()) {
    const level = await label.levels.levelFor(width);
    if (level.size.x * level.size.y * level.size.z > MAX_SEARCHED_PIXELS) {
      throw new Error(
        `Object ${id} is not in the coarser levels, and the finer ones are over the limit of 4 billion pixels for a search.`
      );
    }
    const time = nearestIndex(
      spans.t.start + Math.min(t, spans.t.count - 1) * spans.t.step,
      level.size.t,
      host.size.t
    );
    const found = await search(sampler, level, time, sampler.ids.numberOf(BigInt(id)), signal);
    if (!found) continue;
    const [[x, wide], [y, high]] = (['x', 'y'] as const).map((axis) => {
      const start =
        cornerOf(level, label.levels, axis) +
        found[axis].first * level.pixelSize[axis] -
        host.origin[axis];
      return [
        start / host.pixelSize[axis],
        (found[axis].length * level.pixelSize[axis]) / host.pixelSize[axis]
      ];
    });
    const depth =
      own.origin.z + ((found.z.centre + 0.5) * own.size.z * own.pixelSize.z) / level.size.z;
    const plane = Math.round(
      ((depth - host.origin.z) / host.pixelSize.z - 0.5 - spans.z.start) / spans.z.step
    );
    const z = own.size.z > 1 ? Math.max(0, Math.min(spans.z.count - 1, plane)) : undefined;
    return { area: placed.toScene({ x, y, width: wide, height: high }), z };
  }
  throw new Error(`${where} has no object ${id} in "${name}".`);
}
