import { halfOf, halveRepeatedly } from '$lib/imaging/downsample';
import type { Pixels } from '$lib/imaging/plane';
import type { Level } from '$lib/ngff/level';
import { MAX_REDUCED_PIXELS } from '$lib/zarr/batch-protocol';
import type { Batcher } from '$lib/zarr/batcher';
import type { Resolutions } from './resolutions';

/** What sampling needs of a level. */
export type Raster = Pick<
  Level,
  'location' | 'size' | 'chunkSize' | 'pixelSize' | 'origin' | 'chunkOf' | 'offsetIn' | 'readChunk'
>;

const ARRAYS = new Map<string, new (buffer: ArrayBuffer) => Pixels>([
  ['uint8', Uint8Array],
  ['int8', Int8Array],
  ['uint16', Uint16Array],
  ['int16', Int16Array],
  ['uint32', Uint32Array],
  ['int32', Int32Array],
  ['float32', Float32Array],
  ['float64', Float64Array]
]);

/**
 * A level beyond an image's coarsest, which our server makes and remembers. It is undefined where
 * the coarsest already suits pixels that are `width` wide.
 */
export function thumbnailOf(
  levels: Resolutions,
  width: number,
  isLabel: boolean,
  batcher: Batcher,
  root: string
): Raster | undefined {
  const { coarsest, pyramid } = levels;
  const halvings = Math.min(16, Math.floor(Math.log2((1.01 * width) / coarsest.pixelSize.x)));
  const Pixels = ARRAYS.get(coarsest.dataType);
  if (!(halvings >= 1) || !Pixels || coarsest.size.x * coarsest.size.y > MAX_REDUCED_PIXELS)
    return undefined;
  const size = { ...coarsest.size };
  for (let i = 0; i < halvings; i++) [size.x, size.y] = [halfOf(size.x), halfOf(size.y)];
  const { pixelSize } = coarsest;
  const request = {
    array: coarsest.location.slice(root.length + 1),
    format: pyramid.group.format,
    dimensions: pyramid.multiscale.dimensions.map((dimension) => dimension ?? '_').join(''),
    halvings,
    isLabel
  };
  return {
    location: `${coarsest.location} ÷${halvings}`,
    size,
    chunkSize: { ...size, t: 1, c: 1, z: 1 },
    pixelSize: { ...pixelSize, x: pixelSize.x * 2 ** halvings, y: pixelSize.y * 2 ** halvings },
    origin: levels.finest.origin,
    chunkOf: (plane) => plane,
    offsetIn: () => 0,
    async readChunk({ t, c, z }, signal) {
      const stride = { t: 0, c: 0, z: 0, y: size.x, x: 1 };
      const answer = await batcher.read({ ...request, t, c, z }, signal);
      if (typeof answer !== 'string')
        return { data: new Pixels(answer.buffer as ArrayBuffer), stride };
      signal?.throwIfAborted();
      const { data } = halveRepeatedly(await coarsest.readPlane({ t, c, z }), halvings, isLabel);
      return { data, stride, isUnwritten: !coarsest.hasChunks };
    }
  };
}
