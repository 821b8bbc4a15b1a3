import type { Column, Table } from '$lib/ngff/tables/table';

/** A table that is filled column by column, in batches of rows. Columns keep the order of their first batch. */
export class TableBuilder {
  readonly units: Record<string, string> = {};
  private readonly columns = new Map<
    string,
    { kind: Column['kind']; batches: (number | string)[][] }
  >();

  add(name: string, kind: Column['kind'], values: (number | string)[], unit?: string): void {
    const column = this.columns.get(name) ?? { kind, batches: [] };
    column.batches.push(values);
    this.columns.set(name, column);
    if (unit) this.units[name] = unit;
  }

  /** The first column is the index. */
  build(): Table {
    const [index, ...columns] = [...this.columns].map(
      ([name, { kind, batches }]) => ({ name, kind, values: batches.flat() }) as Column
    );
    return { index, columns };
  }
}
