import type { Pixels, Rectangle } from '$lib/imaging/plane';
import { objectColor } from '../colors';
import type { Look } from '../measure/object-looks';
import { TILE_EDGE, type LabelView } from '../scene';
import type { LabelImage } from './placed-image';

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
  /** Where it gives a look, that takes the place of colour and style. */
  lookOf?: (id: number) => Look | undefined;
}

export function paintLabels(
  rgba: Uint8ClampedArray,
  { x, y, width, height }: Rectangle,
  layer: LabelLayer
): void {
  const { ids, line, colors, only, opacity, lookOf } = layer;
  const isFilled = layer.style === 'fill';
  const stride = width + 2 * line;
  const down = line * stride;
  let [lastId, red, green, blue, edge, inside] = [0, 0, 0, 0, 0, 0];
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
      if (isInside && !isFilled && !lookOf) continue;
      if (id !== lastId) {
        lastId = id;
        const color = lookOf?.(id) ?? colorOf(id, colors);
        const share = only.size === 0 || only.has(id) ? opacity / 255 : 0;
        red = color[0];
        green = color[1];
        blue = color[2];
        edge = share * color[3];
        inside = color.length > 4 ? share * color[4] : isFilled ? edge : 0;
      }
      const strength = isInside ? inside : edge;
      rgba[at] += strength * (red - rgba[at]);
      rgba[at + 1] += strength * (green - rgba[at + 1]);
      rgba[at + 2] += strength * (blue - rgba[at + 2]);
    }
  }
}
