import type { Rectangle } from '$lib/imaging/plane';
import type { PlateLayout } from '$lib/ngff/plate';
import type { Band, Scene } from '../scene';

/** Between wells, as a share of a well's shorter side. */
const GAP = 0.05;

export interface Item {
  width: number;
  height: number;
  /** Indices into the plate's rows and columns. Items with the same ones share a well. */
  row: number;
  column: number;
}

export interface Layout extends Pick<Scene, 'width' | 'height' | 'plate'> {
  areas: Rectangle[];
}

function bands(
  names: { name: string }[],
  used: number[],
  length: number,
  gap: number
): Map<number, Band> {
  const [first, last] = [Math.min(...used), Math.max(...used)];
  return new Map(
    names
      .slice(first, last + 1)
      .map(({ name }, i) => [first + i, { name, start: i * (length + gap), length }])
  );
}

/** Places images in their wells, on the part of the plate that holds any. A well's fields form a grid. */
export function layOut(items: Item[], plate?: PlateLayout): Layout {
  const filled = new Map<string, number>();
  const slots = items.map(({ row, column }) => {
    const slot = filled.get(`${row} ${column}`) ?? 0;
    filled.set(`${row} ${column}`, slot + 1);
    return slot;
  });
  const most = Math.max(...filled.values());
  const across = Math.ceil(Math.sqrt(most));
  const fieldWidth = Math.ceil(Math.max(...items.map(({ width }) => width)));
  const fieldHeight = Math.ceil(Math.max(...items.map(({ height }) => height)));
  const [wellWidth, wellHeight] = [across * fieldWidth, Math.ceil(most / across) * fieldHeight];
  const gap = Math.ceil(GAP * Math.min(wellWidth, wellHeight));

  const unnamed = [{ name: '' }];
  const rows = bands(
    plate?.rows ?? unnamed,
    items.map(({ row }) => row),
    wellHeight,
    gap
  );
  const columns = bands(
    plate?.columns ?? unnamed,
    items.map(({ column }) => column),
    wellWidth,
    gap
  );
  return {
    width: columns.size * (wellWidth + gap) - gap,
    height: rows.size * (wellHeight + gap) - gap,
    plate: plate && { rows: [...rows.values()], columns: [...columns.values()] },
    areas: items.map(({ width, height, row, column }, i) => ({
      x: (columns.get(column)?.start ?? 0) + (slots[i] % across) * fieldWidth,
      y: (rows.get(row)?.start ?? 0) + Math.floor(slots[i] / across) * fieldHeight,
      width,
      height
    }))
  };
}
