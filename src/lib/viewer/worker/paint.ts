import { objectColor, rgbOf } from '../colors';
import type { ChannelView, LabelView } from '../scene';

/** Adds the channels' light together, as RGBA. NaN is black. */
export function paintChannels(
  length: number,
  layers: { view: ChannelView; values: Float64Array }[]
): Uint8ClampedArray<ArrayBuffer> {
  const rgba = new Uint8ClampedArray(4 * length);
  for (let i = 3; i < rgba.length; i += 4) rgba[i] = 255;
  for (const { view, values } of layers) {
    const [red, green, blue] = rgbOf(view.color);
    const { start, end } = view.window;
    const gain = 1 / (end - start);
    for (let i = 0, at = 0; i < length; i++, at += 4) {
      const level = Math.min(1, (values[i] - start) * gain);
      if (!(level > 0)) continue;
      rgba[at] += level * red;
      rgba[at + 1] += level * green;
      rgba[at + 2] += level * blue;
    }
  }
  return rgba;
}

/**
 * Draws objects over `rgba`, which is `width` pixels wide. `ids` reaches `line` pixels further on
 * every side, so that outlines of that thickness have no seams at the edges of tiles.
 */
export function paintLabels(
  rgba: Uint8ClampedArray,
  width: number,
  ids: Float64Array,
  line: number,
  { style, opacity }: Pick<LabelView, 'style' | 'opacity'>
): void {
  const stride = width + 2 * line;
  const down = line * stride;
  let [lastId, red, green, blue] = [0, 0, 0, 0];
  for (let at = 0, row = down + line; at < rgba.length; row += stride) {
    for (let i = row; i < row + width; i++, at += 4) {
      const id = ids[i];
      if (!id) continue;
      const isInside =
        ids[i - line] === id &&
        ids[i + line] === id &&
        ids[i - down] === id &&
        ids[i + down] === id;
      if (isInside && style === 'outline') continue;
      if (id !== lastId) [lastId, red, green, blue] = [id, ...objectColor(id)];
      const alpha = isInside ? opacity / 2 : opacity;
      rgba[at] += alpha * (red - rgba[at]);
      rgba[at + 1] += alpha * (green - rgba[at + 1]);
      rgba[at + 2] += alpha * (blue - rgba[at + 2]);
    }
  }
}
