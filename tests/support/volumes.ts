import { intersection, wholeOf } from '$lib/imaging/patch';
import { ANY_BLOCK } from '$lib/ngff/volume';

export const valueAt = ({ t, c, z }, x, y) =>
  (t * 73 + c * 31 + z * 49 + y * 211 + Math.imul(x, x + 6)) & 255;

/** A volume whose pixels are computed. `painted` counts those that were asked for. */
export function syntheticVolume(size, pixelType = 'uint16', block = ANY_BLOCK) {
  const volume = {
    size,
    pixelType,
    block,
    painted: 0,
    async paint(plane, target) {
      const area = intersection(target, wholeOf(size));
      volume.painted += area.width * area.height;
      const row = new Uint8Array(area.width);
      for (let y = area.y; y < area.y + area.height; y++) {
        for (let x = 0; x < row.length; x++) row[x] = valueAt(plane, area.x + x, y);
        target.data.set(row, (y - target.y) * target.width + area.x - target.x);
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
    set: async (key, bytes) => void files.set(location + key, bytes.slice()),
    child: (path) => memoryStore(files, `${location}/${path}`)
  };
}
