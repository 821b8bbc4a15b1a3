import type { Rectangle } from '$lib/imaging/plane';
import { locateWell, type Plate } from '$lib/ngff/plate';
import { StoreError } from '$lib/zarr/errors';
import type { Band, Point, Scene, SceneWell } from '../scene';

/** Between wells, as a share of a well's shorter side. */
const GAP = 0.05;
const MAX_WELLS = 10_000;

export type GridWell = Omit<SceneWell, 'area'>;

/** Places wells on the part of the plate that lists any. A well's fields form a grid of their own. */
export class PlateGrid {
  readonly wells: GridWell[];
  private readonly names: { rows: string[]; columns: string[] } | undefined;
  private field = { width: 1, height: 1, count: 1 };

  /** Without a plate there is one place, with no name. */
  constructor(plate: Plate | undefined, location: string, note: (text: string) => void) {
    if (!plate) {
      this.wells = [{ name: '', path: '', row: 0, column: 0 }];
      return;
    }
    if (Math.max(plate.wells.length, plate.rows.length, plate.columns.length) > MAX_WELLS) {
      throw new StoreError(
        location,
        `has too many wells, rows or columns. The viewer's limit is ${MAX_WELLS.toLocaleString('en')}.`
      );
    }
    const listed = [...new Map(plate.wells.map((well) => [well.path, well])).values()].flatMap(
      ({ path, rowIndex, columnIndex }) => {
        const byPath = locateWell(plate, path);
        // Indices stand in only where the path names no row or column.
        const row = byPath.row < 0 ? (rowIndex ?? -1) : byPath.row;
        const column = byPath.column < 0 ? (columnIndex ?? -1) : byPath.column;
        if (!plate.rows[row] || !plate.columns[column])
          return (
            note(`The well ${path} is outside the plate's rows and columns, and is left out.`),
            []
          );
        if ((rowIndex ?? row) !== row || (columnIndex ?? column) !== column) {
          note(
            'The row and column indices of some wells contradict their paths. The paths are followed.'
          );
        }
        return [{ name: plate.rows[row].name + plate.columns[column].name, path, row, column }];
      }
    );
    if (listed.length === 0) throw new StoreError(location, 'is a plate with no wells yet.');
    const [rows, columns] = [listed.map(({ row }) => row), listed.map(({ column }) => column)];
    const [top, left] = [Math.min(...rows), Math.min(...columns)];
    this.names = {
      rows: plate.rows.slice(top, Math.max(...rows) + 1).map(({ name }) => name),
      columns: plate.columns.slice(left, Math.max(...columns) + 1).map(({ name }) => name)
    };
    this.wells = listed.map((well) => ({
      ...well,
      row: well.row - top,
      column: well.column - left
    }));
  }

  /** Makes every well large enough for these fields, and tells whether they grew. */
  makeRoom(fields: { width: number; height: number }[]): boolean {
    const before = this.field;
    const most = (side: 'width' | 'height'): number =>
      Math.max(before[side], ...fields.map((field) => Math.ceil(field[side] - 1e-6)));
    this.field = {
      width: most('width'),
      height: most('height'),
      count: Math.max(before.count, fields.length)
    };
    return (
      this.field.width > before.width ||
      this.field.height > before.height ||
      this.field.count > before.count
    );
  }

  areaOf({ row, column }: Pick<GridWell, 'row' | 'column'>): Rectangle {
    const { across, field } = this;
    const [width, height] = [across * field.width, Math.ceil(field.count / across) * field.height];
    const gap = Math.ceil(GAP * Math.min(width, height));
    return { x: column * (width + gap), y: row * (height + gap), width, height };
  }

  cornerOf(well: GridWell, slot: number): Point {
    const { x, y } = this.areaOf(well);
    return {
      x: x + (slot % this.across) * this.field.width,
      y: y + Math.floor(slot / this.across) * this.field.height
    };
  }

  describe(): Pick<Scene, 'width' | 'height' | 'plate'> {
    const { rows, columns } = this.names ?? { rows: [''], columns: [''] };
    const last = this.areaOf({ row: rows.length - 1, column: columns.length - 1 });
    const plate = this.names && {
      rows: rows.map((name, row): Band => ({
        name,
        start: this.areaOf({ row, column: 0 }).y,
        length: last.height
      })),
      columns: columns.map((name, column): Band => ({
        name,
        start: this.areaOf({ row: 0, column }).x,
        length: last.width
      })),
      wells: this.wells.map((well) => ({ ...well, area: this.areaOf(well) }))
    };
    return { width: last.x + last.width, height: last.y + last.height, plate };
  }

  private get across(): number {
    return Math.ceil(Math.sqrt(this.field.count));
  }
}
