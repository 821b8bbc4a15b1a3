import { LRUCache } from 'lru-cache';
import type { Pixels, Rectangle } from '$lib/imaging/plane';
import { colorScale, objectColor, type Tint } from '../colors';
import { TILE_EDGE, type ChannelView, type LabelView } from '../scene';
import type { LabelImage } from './placed-image';

// While channels are added up, a pixel is one integer with ten bits each for red, green and blue.
// That leaves room to see a sum pass 255, for all three at once.
const OVERFLOWS = (1 << 8) | (1 << 18) | (1 << 28);
const BYTES = 255 | (255 << 10) | (255 << 20);
/** Sixteen steps for each of the screen's 255, so that gamma leaves no bands. */
const STEPS = 255 * 16;

const palettes = new LRUCache<string, Int32Array>({ max: 64 });

function paletteOf({ color, map, gamma, invert }: Tint): Int32Array {
  const key = `${color} ${map} ${gamma} ${invert}`;
  let palette = palettes.get(key);
  if (!palette) {
    const scale = colorScale({ color, map, gamma, invert });
    palette = new Int32Array(STEPS + 1).map((_, step) => {
      const [red, green, blue] = scale(step / STEPS).map(Math.round);
      return red | (green << 10) | (blue << 20);
    });
    palettes.set(key, palette);
  }
  return palette;
}

function addChannel(
  tile: Int32Array,
  { x, y, width, height }: Rectangle,
  values: Pixels,
  view: ChannelView
): void {
  const palette = paletteOf(view);
  const { start, end } = view.window;
  const gain = STEPS / (end - start);
  for (let row = 0, from = 0; row < height; row++) {
    for (let at = (y + row) * TILE_EDGE + x, last = at + width; at < last; at++) {
      const step = (values[from++] - start) * gain + 0.5;
      // NaN fails every comparison, and adds nothing.
      const sum =
        tile[at] +
        (step >= 0 ? palette[step < STEPS ? step | 0 : STEPS] : step < 0 ? palette[0] : 0);
      const overflow = sum & OVERFLOWS;
      tile[at] = (sum | (overflow - (overflow >> 8))) & BYTES;
    }
  }
}

/** Adds the channels' light together, and leaves it as RGBA in `area` of the tile. */
export function paintChannels(
  tile: Int32Array,
  area: Rectangle,
  layers: { view: ChannelView; values: Pixels }[]
): void {
  const rows = Array.from({ length: area.height }, (_, row) => (area.y + row) * TILE_EDGE + area.x);
  for (const start of rows) tile.fill(0, start, start + area.width);
  for (const { view, values } of layers) addChannel(tile, area, values, view);
  for (const start of rows) {
    for (let at = start, last = start + area.width; at < last; at++) {
      const sum = tile[at];
      tile[at] = (sum & 255) | ((sum >> 2) & 0xff00) | ((sum >> 4) & 0xff0000) | 0xff000000;
    }
  }
}

/** An object's stored colour, or else one made from its id. */
export function colorOf(id: number, stored: LabelImage['colors']): number[] {
  return stored.get(id) ?? [...objectColor(id), 255];
}

export interface LabelLayer extends Pick<LabelView, 'style' | 'opacity'> {
  /** It reaches `line` pixels past the area on every side, so that outlines have no seams between tiles. */
  ids: Pixels;
  line: number;
  colors: LabelImage['colors'];
  /** Empty to show every object. */
  only: Set<number>;
}

export function paintLabels(
  rgba: Uint8ClampedArray,
  { x, y, width, height }: Rectangle,
  layer: LabelLayer
): void {
  const { ids, line, colors, only, opacity } = layer;
  const isFilled = layer.style === 'fill';
  const stride = width + 2 * line;
  const down = line * stride;
  let [lastId, red, green, blue, strength] = [0, 0, 0, 0, 0];
  for (let row = 0; row < height; row++) {
    let at = 4 * ((y + row) * TILE_EDGE + x);
    for (let i = down + row * stride + line, last = i + width; i < last; i++, at += 4) {
      const id = ids[i];
      if (!id) continue;
      const isInside =
        ids[i - line] === id &&
        ids[i + line] === id &&
        ids[i - down] === id &&
        ids[i + down] === id;
      if (isInside && !isFilled) continue;
      if (id !== lastId) {
        lastId = id;
        [red, green, blue, strength] = colorOf(id, colors);
        strength *= only.size === 0 || only.has(id) ? opacity / 255 : 0;
      }
      rgba[at] += strength * (red - rgba[at]);
      rgba[at + 1] += strength * (green - rgba[at + 1]);
      rgba[at + 2] += strength * (blue - rgba[at + 2]);
    }
  }
}
