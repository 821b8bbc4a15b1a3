import { StoreError } from '../zarr/errors';
import type { Group } from '../zarr/group';
import { volumeOfLevel } from './chunked-volume';
import { Image } from './image';
import { FIRST_PLANE, planesBetween, readRegion, tilesOf } from './volume';

const TILE_EDGE = 2048;

export async function comparePixels(
  existing: Group,
  fresh: Image
): Promise<'same' | 'different' | 'unreadable'> {
  const describe = ({ finest }: Image): string =>
    JSON.stringify([finest.size, finest.pixelSize, finest.dataType]);
  try {
    const stored = await Image.of(existing);
    if (describe(stored) !== describe(fresh)) return 'different';
    const volumes = [stored, fresh].map(({ finest }) => volumeOfLevel(finest));
    for (const tile of tilesOf(volumes[1], TILE_EDGE)) {
      for (const plane of planesBetween(FIRST_PLANE, fresh.finest.size)) {
        const { data: old } = await readRegion(volumes[0], plane, tile);
        const { data } = await readRegion(volumes[1], plane, tile);
        for (let i = 0; i < data.length; i++) if (!Object.is(old[i], data[i])) return 'different';
      }
    }
    return 'same';
  } catch (error) {
    if (error instanceof StoreError) return 'unreadable';
    throw error;
  }
}
