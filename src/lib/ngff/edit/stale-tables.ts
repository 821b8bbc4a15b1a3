import { StoreError } from '../../zarr/errors';
import { readSubgroup } from '../../zarr/group';
import type { EditableStore } from '../../zarr/store';
import type { Image } from '../image';
import { columnsAlong } from '../tables/regions';
import { scaleColumns } from '../tables/scale-columns';
import { holdsObjects, holdsRegions, readTableInfo } from '../tables/table';
import type { Plan } from './request';

/** By how much each column of a ROI table must grow to name the same pixels. Stage positions do not. */
function growthOfColumns(before: Image, after: Image): Map<string, number> {
  const factors = (['t', 'z', 'y', 'x'] as const).flatMap((axis) => {
    const factor = after.finest.pixelSize[axis] / before.finest.pixelSize[axis];
    const columns =
      Math.abs(factor - 1) > 1e-12 ? [...columnsAlong(axis), `translation_${axis}`] : [];
    return columns.map((column) => [column, factor] as const);
  });
  return new Map(factors);
}

/** The tables that a change of pixel size has outdated. Those of regions are mended if `rescales`. */
export async function staleTables(
  store: EditableStore,
  [before, after]: [Image, Image],
  rescales: boolean,
  note: (text: string) => void
): Promise<Plan['stale']> {
  const factors = growthOfColumns(before, after);
  const stale: Plan['stale'] = [];
  for (const name of factors.size > 0 ? await after.tableNames() : []) {
    const group = await readSubgroup(after.group, `tables/${name}`);
    const info = group && readTableInfo(group);
    if (!info || !(holdsRegions(info) || holdsObjects(info))) continue;
    stale.push({ name, holdsRegions: holdsRegions(info) });
    if (!rescales || !holdsRegions(info)) continue;
    await scaleColumns({ ...group, store: store.child(`tables/${name}`) }, factors).catch(
      (error: unknown) => {
        if (!(error instanceof StoreError)) throw error;
        note(`A table cannot be rescaled: ${error.message}`);
      }
    );
  }
  return stale;
}
