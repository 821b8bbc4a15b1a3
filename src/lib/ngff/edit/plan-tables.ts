import { countOf } from '$lib/text/wording';
import { StoreError } from '../../zarr/errors';
import { readSubgroup } from '../../zarr/group';
import { isObject } from '../../zarr/json';
import type { EditableStore } from '../../zarr/store';
import { Image } from '../image';
import { openRoot } from '../ome';
import { isPlate } from '../plate';
import { layoutTable, PLACE_COLUMNS } from '../tables/conditions';
import { readTable } from '../tables/read-table';
import { regionsIn, regionTable, type Region } from '../tables/regions';
import { readTableInfo } from '../tables/table';
import { writeTable } from '../tables/write-table';
import { tidy } from './geometry';
import { listTable } from './nodes';
import { refuse } from './refusal';
import type { LayoutEdit, Plan, RegionsEdit } from './request';
import { imagesInScope, pathIn, type Site } from './scope';

const LAYOUT_TABLE = 'plate_layout';

/** Marks a table of regions as drawn by hand. Only such a table is added to. */
const DRAWN = { platework: { drawn: true } };

const planOf = (summary: string): Plan => ({
  summary,
  differences: [],
  renames: [],
  stale: [],
  notes: []
});

/** The part of a box in µm that lies in the image, through all its planes. */
function regionIn(
  { finest: { size, pixelSize } }: Image,
  box: RegionsEdit['regions'][number]['box']
): Region | undefined {
  const [x, y] = [Math.max(0, box.x), Math.max(0, box.y)];
  const width = Math.min(box.width + box.x - x, size.x * pixelSize.x - x);
  const height = Math.min(box.height + box.y - y, size.y * pixelSize.y - y);
  if (width <= 0 || height <= 0) return undefined;
  return {
    x_micrometer: tidy(x),
    y_micrometer: tidy(y),
    z_micrometer: 0,
    len_x_micrometer: tidy(width),
    len_y_micrometer: tidy(height),
    len_z_micrometer: tidy(size.z * pixelSize.z)
  };
}

async function drawnBefore({ group }: Image, name: string): Promise<Map<string, Region>> {
  const table = await readSubgroup(group, `tables/${name}`);
  if (!table) return new Map();
  if (!isObject(table.attributes.platework) || !table.attributes.platework.drawn)
    refuse([
      { at: ['table'], message: `A task has written a table "${name}". Choose another name.` }
    ]);
  return new Map(regionsIn(await readTable(table), name));
}

export async function planRegions(site: Site<EditableStore>, edit: RegionsEdit): Promise<Plan> {
  const tables = new Map<string, { image: Image; rows: Map<string, Region> }>();
  const tableOf = async (path: string): Promise<{ image: Image; rows: Map<string, Region> }> => {
    const image = tables.get(path)?.image ?? (await Image.open(site.top.child(path)));
    const table = tables.get(path) ?? { image, rows: await drawnBefore(image, edit.table) };
    tables.set(path, table);
    return table;
  };
  for (const [position, { image, name, box }] of edit.regions.entries()) {
    const at = ['regions', position, 'name'];
    const own = pathIn(site, image);
    const { x, y } = (await tableOf(own)).image.finest.pixelSize;
    const physical = { x: box.x * x, y: box.y * y, width: box.width * x, height: box.height * y };
    for (const path of await imagesInScope(site, own, edit.scope)) {
      const { image, rows } = await tableOf(path);
      const region = regionIn(image, physical);
      if (rows.has(name))
        refuse([{ at, message: `There is a region "${name}" already. Choose another name.` }]);
      if (region) rows.set(name, region);
      else if (path === own) refuse([{ at, message: 'This region lies outside its image.' }]);
    }
  }
  for (const [path, { image, rows }] of tables) {
    const [owner, { format }] = [site.top.child(path), image.group];
    const table = regionTable({ name: 'FieldIndex', kind: 'text', values: [...rows.keys()] }, [
      ...rows.values()
    ]);
    const store = owner.child(`tables/${edit.table}`);
    store.clear();
    await writeTable(store, format, table, { type: 'roi_table' }, DRAWN);
    await listTable(owner, format, edit.table);
  }
  return planOf(`${countOf(edit.regions.length, 'region')} in ${edit.table}`);
}

export async function planLayout(
  site: Site<EditableStore>,
  { wells, conditions }: LayoutEdit
): Promise<Plan> {
  const owner = site.top.child(site.opened);
  const plate = await openRoot(owner);
  if (!isPlate(plate))
    throw new StoreError(owner.location, 'is not a plate, so it cannot have a layout.');
  refuse(
    conditions.flatMap(({ name, values }, position) => {
      const isTaken =
        PLACE_COLUMNS.slice(0, 2).includes(name) ||
        conditions.findIndex((other) => other.name === name) < position;
      const message =
        (isTaken && `There is a column "${name}" already. Choose another name.`) ||
        (values.length !== wells.length && 'It needs a value for each well.');
      return message ? { at: ['conditions', position, 'name'], message } : [];
    })
  );
  const existing = await readSubgroup(plate, `tables/${LAYOUT_TABLE}`);
  if (existing && readTableInfo(existing).type !== 'condition_table')
    throw new StoreError(
      existing.store.location,
      'holds something other than a layout. Rename it first.'
    );
  const store = owner.child(`tables/${LAYOUT_TABLE}`);
  store.clear();
  // CSV would turn the column "03" into a number, and AnnData cannot hold a name such as "mg/mL".
  await writeTable(store, plate.format, layoutTable({ wells, conditions }), {
    type: 'condition_table',
    backend: 'json'
  });
  await listTable(owner, plate.format, LAYOUT_TABLE);
  return planOf('Plate layout');
}
