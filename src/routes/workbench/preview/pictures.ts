import type { Address, PreviewResult } from '$lib/contract/rehearsal';
import { autoContrast, type DisplayRange } from '$lib/imaging/contrast';
import { copyOverlap } from '$lib/imaging/patch';
import { allocateLike, type Plane } from '$lib/imaging/plane';
import { channelKey } from '$lib/ngff/channels';
import { rgbOf } from '$lib/viewer/colors';
import { openImage, planeAt, readPlane, remembering } from './scratch-images';

/** Where the two agree they add up to white. */
const ROUND_COLORS = ['FF00FF', '00FF00'];

interface Layer {
  plane: Plane;
  color: string;
  window?: DisplayRange;
}

/** Which channels are shown, by their keys, and how. */
export interface Mixture {
  depth: number;
  hidden: string[];
  /** It multiplies every channel. */
  gain: number;
}

function composite(
  size: Pick<Plane, 'width' | 'height'>,
  layers: Layer[],
  gain: number
): Promise<ImageBitmap> {
  const picture = new ImageData(size.width, size.height);
  const { data: rgba } = picture;
  new Uint32Array(rgba.buffer).fill(0xff000000);
  for (const {
    plane: { data },
    color,
    window = autoContrast([data])
  } of layers) {
    const [[red, green, blue], { start }, scale] = [
      rgbOf(color),
      window,
      gain / (window.end - window.start)
    ];
    for (let i = 0, at = 0; i < data.length; i++, at += 4) {
      const level = Math.min(1, (data[i] - start) * scale);
      if (!(level > 0)) continue;
      rgba[at] += level * red;
      rgba[at + 1] += level * green;
      rgba[at + 2] += level * blue;
    }
  }
  return createImageBitmap(picture);
}

/** With `only`, that channel alone is drawn, in grey, under which outlines show best. */
export const pictureOf = remembering(
  12,
  async (
    address: Address,
    { depth, hidden, gain }: Mixture,
    only?: number
  ): Promise<ImageBitmap> => {
    const { channels, finest } = await openImage(address);
    const z = planeAt(depth, finest.size.z);
    const shown = channels.filter((channel) =>
      only === undefined ? !hidden.includes(channelKey(channel)) : channel.index === only
    );
    const layers = await Promise.all(
      shown.map(async ({ index, color, window }) => ({
        plane: await readPlane(address, index, z),
        color: shown.length > 1 ? color : 'FFFFFF',
        window
      }))
    );
    return composite(layers[0]?.plane ?? (await readPlane(address, 0, z)), layers, gain);
  }
);

type Alignment = NonNullable<PreviewResult['alignment']>;

/** Two rounds in two colours, each with a contrast of its own. */
export const overlayOf = remembering(
  6,
  async (
    addresses: Address[],
    channels: number[],
    moves: Alignment['moves'],
    { depth, gain }: Mixture
  ): Promise<ImageBitmap> => {
    const [reference, moving] = await Promise.all(addresses.map((address) => openImage(address)));
    const z = planeAt(depth, reference.finest.size.z);
    const fixed = await readPlane(addresses[0], channels[0], z);
    const scale = fixed.width / reference.finest.size.x;
    const { x: width, y: height, z: planes } = moving.finest.size;
    const moved = { ...fixed, x: 0, y: 0, data: allocateLike(fixed.data, fixed.data.length) };
    for (const { area, by } of moves.length > 0
      ? moves
      : [{ area: { x: 0, y: 0, width, height }, by: { x: 0, y: 0, z: 0 } }]) {
      const plane = await readPlane(
        addresses[1],
        channels[1],
        Math.max(0, Math.min(planes - 1, z - by.z))
      );
      const [x, y, left, top, across, down] = [
        by.x,
        by.y,
        area.x + by.x,
        area.y + by.y,
        area.width,
        area.height
      ].map((length) => Math.round(length * scale));
      copyOverlap({ ...plane, x, y }, moved, { x: left, y: top, width: across, height: down });
    }
    // What no round shows is zero, and must not set the black level.
    const layers = [fixed, moved].map((plane, i) => ({
      plane,
      color: ROUND_COLORS[i],
      window: autoContrast([plane.data.filter(Boolean)])
    }));
    return composite(fixed, layers, gain);
  }
);
