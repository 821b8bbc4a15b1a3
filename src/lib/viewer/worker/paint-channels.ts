import { LRUCache } from 'lru-cache';
import type { Pixels, Rectangle } from '$lib/imaging/plane';
import { colorScale } from '../colors';
import { TILE_EDGE, type ChannelView } from '../scene';

// While channels are added up, a pixel is one integer with ten bits each for red, green and blue.
// That holds the sum of four, and shows where it passes 255 for all three at once.
const NINTH_BITS = (1 << 8) | (1 << 18) | (1 << 28);
const BYTES = 255 | (255 << 10) | (255 << 20);
/** Pixels of more than 16 bits are drawn in this many steps from black to white. */
const STEPS = 255 * 16;
const DARK = new Int32Array(2 ** 16);

/** A channel's values, as indices into a table of colours. */
interface Lookup {
  indices: Uint16Array;
  colors: Int32Array;
}

const tables = new LRUCache<string, Int32Array>({ max: 32 });

/** The colour of each index from 0 to `length`, where `start` is black and `end` is white. */
function tableOf(
  { color, map, gamma, invert }: ChannelView,
  length: number,
  start: number,
  end: number
): Int32Array {
  const key = `${color} ${map} ${gamma} ${invert} ${length} ${start} ${end}`;
  let table = tables.get(key);
  if (table) return table;
  const scale = colorScale({ color, map, gamma, invert });
  const colorAt = (step: number): number => {
    const [red, green, blue] = scale(step / STEPS);
    return Math.round(red) | (Math.round(green) << 10) | (Math.round(blue) << 20);
  };
  const [first, last] = [start, end].map((edge) => Math.max(0, Math.min(length, Math.ceil(edge))));
  table = new Int32Array(length + 1).fill(colorAt(0), 0, first).fill(colorAt(STEPS), last, length);
  for (let index = first, lastStep = -1; index < last; index++) {
    const step = Math.round(((index - start) / (end - start)) * STEPS);
    table[index] = step === lastStep ? table[index - 1] : colorAt((lastStep = step));
  }
  tables.set(key, table);
  return table;
}

/** Unsigned values are their own indices. Others are first put into steps, with NaN past the last. */
function lookupOf(view: ChannelView, values: Pixels): Lookup {
  const { start, end } = view.window;
  if (values instanceof Uint16Array || values instanceof Uint8Array) {
    const indices = values instanceof Uint16Array ? values : new Uint16Array(values);
    return { indices, colors: tableOf(view, 2 ** (8 * values.BYTES_PER_ELEMENT), start, end) };
  }
  const indices = new Uint16Array(values.length);
  const gain = STEPS / (end - start);
  for (let i = 0; i < values.length; i++) {
    const step = Math.max(0, Math.min(STEPS, (values[i] - start) * gain));
    indices[i] = Number.isNaN(step) ? STEPS + 1 : step + 0.5;
  }
  return { indices, colors: tableOf(view, STEPS + 1, 0, STEPS) };
}

/** Three channels in one pass, since this loop is what a change of contrast waits for. */
function addThree(
  tile: Int32Array,
  { x, y, width, height }: Rectangle,
  lookups: Lookup[],
  isFirst: boolean,
  isLast: boolean
): void {
  const absent = { indices: lookups[0].indices, colors: DARK };
  const [
    { indices: a, colors: colorsA },
    { indices: b, colors: colorsB } = absent,
    { indices: c, colors: colorsC } = absent
  ] = lookups;
  const keep = isFirst ? 0 : BYTES;
  for (let row = 0, from = 0; row < height; row++) {
    for (let at = (y + row) * TILE_EDGE + x, end = at + width; at < end; at++, from++) {
      let sum = ((tile[at] & keep) + colorsA[a[from]] + colorsB[b[from]] + colorsC[c[from]]) | 0;
      const overflow = (sum | (sum >> 1)) & NINTH_BITS;
      sum |= overflow - (overflow >> 8);
      tile[at] = isLast
        ? (sum & 255) | ((sum >> 2) & 0xff00) | ((sum >> 4) & 0xff0000) | 0xff000000
        : sum;
    }
  }
}

/** Adds the channels' light together, and leaves it as RGBA in `area` of the tile. */
export function paintChannels(
  tile: Int32Array,
  area: Rectangle,
  layers: { view: ChannelView; values: Pixels }[]
): void {
  const lookups = layers.map(({ view, values }) => lookupOf(view, values));
  if (lookups.length === 0)
    lookups.push({ indices: new Uint16Array(area.width * area.height), colors: DARK });
  for (let i = 0; i < lookups.length; i += 3)
    addThree(tile, area, lookups.slice(i, i + 3), i === 0, i + 3 >= lookups.length);
}
