import { StoreError } from '../zarr/errors';
import type { Group } from '../zarr/group';
import { Image } from './image';

/** An image that cannot be read counts as different, so that it can be replaced. */
export async function holdsSamePixels(existing: Group, fresh: Image): Promise<boolean> {
  const { size, pixelSize } = fresh.finest;
  try {
    const { finest } = await Image.of(existing);
    if (JSON.stringify([finest.size, finest.pixelSize]) !== JSON.stringify([size, pixelSize]))
      return false;
    for (let plane = 0; plane < size.t * size.c * size.z; plane++) {
      const [stack, z] = [Math.floor(plane / size.z), plane % size.z];
      const index = { t: Math.floor(stack / size.c), c: stack % size.c, z };
      const [{ data: old }, { data }] = await Promise.all([
        finest.readPlane(index),
        fresh.finest.readPlane(index)
      ]);
      if (old.constructor !== data.constructor) return false;
      for (let i = 0; i < data.length; i++) if (!Object.is(old[i], data[i])) return false;
    }
    return true;
  } catch (error) {
    if (error instanceof StoreError) return false;
    throw error;
  }
}
