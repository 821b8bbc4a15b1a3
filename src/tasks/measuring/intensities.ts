import { Intensities, type Statistics } from '$lib/imaging/objects/intensities';
import { ID, RUN, START, STOP } from '$lib/imaging/objects/runs';
import { tilesOf, type Volume } from '$lib/ngff/volume';
import type { LabelObjects } from '../analysis/label-objects';
import { regionReader } from '../analysis/reading';
import type { Log } from '../protocol/declare';

const TILE_EDGE = 1024;

/**
 * The statistics of each object in one channel. Tiles are taken through all their planes, so only
 * the values of the objects in and just above one tile's row are held at once.
 */
export async function intensitiesOf(
  found: LabelObjects,
  volume: Volume,
  t: number,
  c: number,
  progress: Log['progress']
): Promise<Map<number, Statistics>> {
  const [open, finished] = [new Map<number, Intensities>(), new Map<number, Statistics>()];
  const read = regionReader(volume);
  const tiles = tilesOf(volume, TILE_EDGE);
  for (const [index, tile] of tiles.entries()) {
    for (let z = 0; z < volume.size.z; z++) {
      const runs = found.within(z, tile);
      if (runs.length === 0) continue;
      const { data } = await read(t, c, z, tile);
      for (let at = 0; at < runs.length; at += RUN) {
        const id = runs[at + ID];
        let values = open.get(id);
        if (!values) open.set(id, (values = new Intensities(data, Number(found.get(id)?.pixels))));
        const row = (runs[at] - tile.y) * tile.width - tile.x;
        if (!values.add(data, row + runs[at + START], row + runs[at + STOP])) continue;
        finished.set(id, values.statistics());
        open.delete(id);
      }
      await progress((index + z / volume.size.z) / tiles.length);
    }
  }
  return finished;
}
