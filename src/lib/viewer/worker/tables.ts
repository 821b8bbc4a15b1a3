import type { Rectangle } from '$lib/imaging/plane';
import { readTable } from '$lib/ngff/tables/read-table';
import { pixelsOf, regionsIn } from '$lib/ngff/tables/regions';
import { holdsRegions, readTableInfo, type Table, type TableInfo } from '$lib/ngff/tables/table';
import type { Group } from '$lib/zarr/group';
import type { Measurement } from '../scene';
import type { PlacedImage } from './placed-image';

interface Listed extends TableInfo {
  name: string;
  group: Group;
}

/** A table that is listed but cannot be opened is left out. */
function tablesOf(placed: PlacedImage): Promise<Listed[]> {
  return placed.memo.once('tables', async () => {
    const listed = (await placed.tableNames()).map(async (name) => {
      const group = await placed.levels.pyramid.table(name).catch(() => undefined);
      return group ? [{ name, group, ...readTableInfo(group) }] : [];
    });
    return (await Promise.all(listed)).flat();
  });
}

function open(
  placed: PlacedImage,
  { name, group }: Listed
): Promise<Table & { rowOf: Map<string, number> }> {
  return placed.memo.once(`tables/${name}`, async () => {
    const table = await readTable(group);
    return {
      ...table,
      rowOf: new Map(
        Array.from<unknown, [string, number]>(table.index.values, (id, row) => [String(id), row])
      )
    };
  });
}

/** Rows are found by the table's index, never by their order. Problems go to `note`. */
export async function measurementsOf(
  placed: PlacedImage,
  label: string,
  id: string,
  note: (text: string) => void
): Promise<Measurement[]> {
  const about = (await tablesOf(placed)).filter(
    (table) => table.type === 'feature_table' && table.label === label
  );
  const rows = about.map(async (listed) => {
    const table = await open(placed, listed).catch((error: Error) => note(error.message));
    table?.notes?.forEach(note);
    const [row, units] = [table?.rowOf.get(id), new Map(Object.entries(listed.units ?? {}))];
    return table && row !== undefined
      ? table.columns.map(({ name, values }) => ({
          name,
          value: values[row],
          unit: units.get(name)
        }))
      : [];
  });
  return (await Promise.all(rows)).flat();
}

export async function regionTableNames(placed: PlacedImage): Promise<string[]> {
  return (await tablesOf(placed)).filter(holdsRegions).map(({ name }) => name);
}

/** The rows of a ROI table, as the finest pixels that a task would get. */
export async function regionsOf(
  placed: PlacedImage,
  name: string
): Promise<{ name: string; box: Rectangle }[]> {
  const listed = (await tablesOf(placed)).find((table) => table.name === name);
  if (!listed) return [];
  return regionsIn(await open(placed, listed), name).map(([id, region]) => {
    const { x, y } = pixelsOf(region, placed.levels.finest);
    return { name: id, box: { x: x[0], y: y[0], width: x[1] - x[0], height: y[1] - y[0] } };
  });
}
