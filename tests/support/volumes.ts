import { intersection, wholeOf } from '$lib/imaging/patch';
import { ANY_BLOCK } from '$lib/ngff/volume';

export const valueAt = ({ t, c, z }, x, y) =>
  (t * 9973 + c * 3001 + z * 499 + y * 211 + x * x * 7) % 251;

/** A volume whose pixels are computed. `painted` counts those that were asked for. */
export function syntheticVolume(size, pixelType = 'uint16', block = ANY_BLOCK, value = valueAt) {
  const volume = {
    size,
    pixelType,
    block,
    painted: 0,
    async paint(plane, target) {
      const area = intersection(target, wholeOf(size));
      volume.painted += area.width * area.height;
      for (let y = area.y; y < area.y + area.height; y++) {
        for (let x = area.x; x < area.x + area.width; x++)
          target.data[(y - target.y) * target.width + x - target.x] = value(plane, x, y);
      }
    }
  };
  return volume;
}

export function memoryStore(files = new Map(), location = '') {
  const slice = (bytes, range) =>
    'suffixLength' in range
      ? bytes?.slice(-range.suffixLength)
      : bytes?.slice(range.offset, range.offset + range.length);
  return {
    location,
    get: async (key) => files.get(location + key),
    getRange: async (key, range) => slice(files.get(location + key), range),
    set: async (key, bytes) => void files.set(location + key, bytes),
    child: (path) => memoryStore(files, `${location}/${path}`)
  };
}
