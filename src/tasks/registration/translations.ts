import { addTable } from '$lib/disk/image-parts';
import { perAxis, SPACE_AXES, type PerAxis } from '$lib/imaging/stack';
import type { Image } from '$lib/ngff/image';
import { backendOf } from '$lib/ngff/tables/read-table';
import { regionsIn, type Region } from '$lib/ngff/tables/regions';
import { readTableInfo, type Column, type Table } from '$lib/ngff/tables/table';
import { quoteAll } from '$lib/text/wording';
import { locationOf, requireTable } from '../analysis/lookups';
import type { Log } from '../protocol/declare';

const TRANSLATIONS = SPACE_AXES.map((axis) => `translation_${axis}`);

export const withoutTranslations = ({ index, columns }: Table): Table => ({
  index,
  columns: columns.filter(({ name }) => !TRANSLATIONS.includes(name))
});

/** Replaces the columns of the same names, and adds the others. */
export function withColumns({ index, columns }: Table, changes: Record<string, number[]>): Table {
  const changed = (name: string): Column => ({ name, kind: 'float', values: changes[name] });
  const added = Object.keys(changes).filter(
    (name) => !columns.some((column) => column.name === name)
  );
  return {
    index,
    columns: [
      ...columns.map((column) =>
        Object.hasOwn(changes, column.name) ? changed(column.name) : column
      ),
      ...added.map(changed)
    ]
  };
}

/** The regions of one round, each with its translation in µm if that has been calculated. */
export class RoundRegions {
  readonly regions: Map<string, Region>;

  private constructor(
    readonly image: Image,
    readonly name: string,
    readonly table: Table
  ) {
    const rows = regionsIn(table, name);
    this.regions = new Map(rows);
    if (this.regions.has('') || this.regions.size < rows.length)
      throw new Error(
        `In the table "${name}" of ${locationOf(image)}, each region needs a name of its own, by which it is found in the other rounds.`
      );
  }

  static async read(image: Image, name: string): Promise<RoundRegions> {
    return new RoundRegions(image, name, await requireTable(image, name));
  }

  get hasTranslations(): boolean {
    return TRANSLATIONS.every((name) => this.table.columns.some((column) => column.name === name));
  }

  /** In the order of the regions. Zero where there are none. */
  get translations(): PerAxis[] {
    const valuesOf = (axis: string): ArrayLike<unknown> | undefined =>
      this.table.columns.find(({ name }) => name === `translation_${axis}`)?.values;
    return [...this.regions.keys()].map((_, row) =>
      perAxis((axis) => Number(valuesOf(axis)?.[row] ?? 0))
    );
  }

  requireSameRegions(reference: RoundRegions): void {
    const [own, wanted] = [this, reference].map(({ regions }) => [...regions.keys()].sort());
    if (JSON.stringify(own) === JSON.stringify(wanted)) return;
    throw new Error(
      `The table "${this.name}" has ${quoteAll(own)} in ${locationOf(this.image)}, but ${quoteAll(wanted)} in the reference round. Use a table with the same regions in every round, such as well_ROI_table.`
    );
  }

  /** In the format of the table that was read. Under another name it is a plain table of regions. */
  async save(name: string, table: Table, { provenance }: Log): Promise<void> {
    const group = await this.image.table(this.name);
    const info = name === this.name ? readTableInfo(group) : { type: 'roi_table' };
    const index: Column =
      name === this.name
        ? table.index
        : { name: 'FieldIndex', kind: 'text', values: [...this.regions.keys()] };
    await addTable(
      this.image.group,
      name,
      { ...table, index },
      { ...info, provenance, backend: backendOf(group) }
    );
  }
}
