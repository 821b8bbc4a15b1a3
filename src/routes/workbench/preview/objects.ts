import type { DisplayRange } from '$lib/imaging/contrast';
import type { Plane } from '$lib/imaging/plane';
import { quantile } from '$lib/imaging/quantile';
import type { Table } from '$lib/ngff/tables/table';
import { objectColor, rgbOf, type Rgb } from '$lib/viewer/colors';
import type { Camera } from '$lib/viewer/camera';
import { featureColor } from '$lib/viewer/measure/object-looks';

const FILL_ALPHA = 190;
const UNMEASURED: Rgb = [110, 116, 124];

/** A column's values, by object. */
export function valuesOf({ index, columns }: Table, feature: string): Map<number, number> {
  const values = columns.find(({ name }) => name === feature)?.values ?? [];
  return new Map(
    Array.from(index.values as ArrayLike<unknown>, (id, row) => [Number(id), Number(values[row])])
  );
}

/** A few extreme objects would leave all others one colour. */
export function rangeOf(values: number[]): DisplayRange {
  const [start, end] = [0.01, 0.99].map((share) => quantile(values, share));
  return { start, end: end > start ? end : start + 1 };
}

export function colorsOf(
  values: Map<number, number>,
  { start, end }: DisplayRange
): (id: number) => Rgb {
  const colors = new Map(
    [...values]
      .filter(([, value]) => !Number.isNaN(value))
      .map(([id, value]) => [id, rgbOf(featureColor((value - start) / (end - start)))])
  );
  return (id) => colors.get(id) ?? UNMEASURED;
}

/**
 * The objects as they lie on screen, so that outlines are one pixel wide at any zoom. `camera` counts in
 * the pixels of the labels and of the canvas. With `colorOf` they are filled.
 */
export function drawObjects(
  target: ImageData,
  { data, width, height }: Plane,
  camera: Camera,
  colorOf?: (id: number) => Rgb
): void {
  const under = (length: number, offset: number, limit: number): Int32Array =>
    Int32Array.from({ length: length + 2 }, (_, i) => {
      const at = Math.floor((i - 0.5 - offset) / camera.scale);
      return at >= 0 && at < limit ? at : -1;
    });
  const [columns, rows] = [
    under(target.width, camera.left, width),
    under(target.height, camera.top, height)
  ];
  const idAt = (x: number, y: number): number =>
    columns[x] < 0 || rows[y] < 0 ? 0 : data[rows[y] * width + columns[x]];
  const pixels = new Uint32Array(target.data.buffer);
  let [known, color] = [0, 0];
  for (let y = 1; y <= target.height; y++) {
    for (let x = 1; x <= target.width; x++) {
      const id = idAt(x, y);
      if (!id) continue;
      const isEdge =
        idAt(x - 1, y) !== id ||
        idAt(x + 1, y) !== id ||
        idAt(x, y - 1) !== id ||
        idAt(x, y + 1) !== id;
      if (!isEdge && !colorOf) continue;
      if (id !== known) {
        const [red, green, blue] = (colorOf ?? objectColor)((known = id));
        color = red | (green << 8) | (blue << 16);
      }
      pixels[(y - 1) * target.width + x - 1] = color | ((isEdge ? 255 : FILL_ALPHA) << 24);
    }
  }
}
