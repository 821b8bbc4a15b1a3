import type { DisplayRange } from '$lib/imaging/contrast';
import type { Cell } from '$lib/ngff/tables/columns';
import type { Point } from '../scene';
import { objectColumns, spreadsheetOf, wellColumns } from './export';
import { selectionOf, withSelectedImages } from './filters';
import { cellAt, cellOfWell, type Field, type FieldInfo, type Frame } from './frame';
import { groupBy, type Grouping } from './groups';
import { looksOf, type Coloring, type Legend, type Look } from './object-looks';
import { sortedRows } from './order';
import {
  histogramOf,
  nearestRow,
  project,
  scatterOf,
  type Histogram,
  type Projection,
  type Scatter,
  type Size
} from './plots';
import { RowFinder } from './row-finder';
import type { Filter, MeasureSettings, ObjectRef, Sort, Statistic } from './settings';
import { countIn, partsByWell, summarise, usualRange, valuesIn } from './statistics';

export type Query = Pick<MeasureSettings, 'filters' | 'groupBy' | 'x' | 'y' | 'isLogX' | 'isLogY'>;
export type WellQuery = Query & { statistic: Statistic };

export interface WellValue {
  well: string;
  value: number;
  condition?: Cell;
}

export interface ObjectRow extends ObjectRef {
  well?: string;
  /** In the order of the fields. */
  cells: Cell[];
}

export interface ExportRequest {
  rows: 'objects' | 'wells';
  format: 'csv' | 'parquet';
  filters?: Filter[];
}

/** Answers the questions of plots, table and image about one frame. */
export class Explorer {
  readonly finder: RowFinder;
  private readonly latest = new Map<string, { key: string; value: unknown }>();

  constructor(private readonly frame: Frame) {
    this.finder = new RowFinder(frame);
  }

  get fields(): FieldInfo[] {
    return [...this.frame.fields.values()].map(({ name, kind, origin, unit }) => ({
      name,
      kind,
      origin,
      unit
    }));
  }

  /** Undefined when no filter applies. */
  countSelected(filters: Filter[] | undefined): number | undefined {
    const selection = this.selection(filters);
    return selection && countIn(this.frame.parts, selection);
  }

  wells({ statistic, x, filters, groupBy }: WellQuery): WellValue[] {
    const [selection, field] = [this.selection(filters), this.numbers(x)];
    const grouped = this.frame.fields.get(groupBy ?? '');
    return partsByWell(withSelectedImages(this.frame, filters)).map((parts) => {
      const value =
        statistic === 'count'
          ? countIn(parts, selection)
          : field
            ? summarise(valuesIn(parts, field, selection), statistic)
            : NaN;
      const condition = grouped?.ofParts && cellOfWell(grouped, parts);
      return { well: parts[0].well?.name ?? '', value, condition };
    });
  }

  histogram(query: Query): Histogram | undefined {
    const across = this.projection('x', query);
    const grouping = this.grouping(query.groupBy);
    // The curves of groups show a filter of their own feature as the brush, and obey the others.
    const others = (query.filters ?? []).filter(({ field }) => field !== query.x);
    const selection = grouping ? selectionOf(this.frame, others) : this.selection(query.filters);
    return across && histogramOf(across, selection, grouping);
  }

  scatter(query: Query, size: Size & { pixelRatio: number }): Scatter | undefined {
    const plane = this.plane(query);
    return (
      plane && scatterOf(plane, size, this.selection(query.filters), this.grouping(query.groupBy))
    );
  }

  objectNear(query: Query, size: Size, point: Point): ObjectRef | undefined {
    const plane = this.plane(query);
    const row = plane ? nearestRow(plane, size, point) : -1;
    return row < 0 ? undefined : this.finder.objectAt(row);
  }

  /** A stretch of the selection, in the table's order. */
  rows(
    filters: Filter[] | undefined,
    sort: Sort,
    start: number,
    count: number
  ): { start: number; rows: ObjectRow[] } {
    const listed = this.listing(filters, sort).subarray(start, start + count);
    return { start, rows: Array.from(listed, (row) => this.rowAt(row)) };
  }

  /** Objects from all over the selection. Each `round` gives others. */
  sample(filters: Filter[] | undefined, sort: Sort, count: number, round: number): ObjectRow[] {
    const listing = this.listing(filters, sort);
    const step = Math.max(1, listing.length / count);
    return Array.from({ length: Math.min(count, listing.length) }, (_, i) =>
      this.rowAt(listing[Math.floor(i * step + (round % Math.ceil(step))) % listing.length])
    );
  }

  find(object: ObjectRef): ObjectRow | undefined {
    const row = this.finder.rowOf(object);
    return row < 0 ? undefined : this.rowAt(row);
  }

  /** Its line in the table, or -1. */
  lineOf(object: ObjectRef, filters: Filter[] | undefined, sort: Sort): number {
    return this.listing(filters, sort).indexOf(this.finder.rowOf(object));
  }

  rangeIn(name: string, well: string): DisplayRange | undefined {
    const field = this.numbers(name);
    const parts = this.frame.parts.filter((part) => part.well?.name === well);
    return field && parts.length > 0 ? usualRange(valuesIn(parts, field, undefined)) : undefined;
  }

  /** `lookAt` is given whether the labels are filled, and then a row. */
  coloring({ colorBy, range, filters }: MeasureSettings): {
    legend: Legend | undefined;
    lookAt: ((isFilled: boolean) => (row: number) => Look | undefined) | undefined;
  } {
    const [field, selection] = [this.frame.fields.get(colorBy ?? ''), this.selection(filters)];
    const coloring: Coloring | undefined =
      field &&
      (field.names || field.kind === 'boolean'
        ? { grouping: groupBy(field) }
        : { field, range: range ?? usualRange(field.values) });
    const scale =
      coloring &&
      ('range' in coloring ? { range: coloring.range } : { groups: coloring.grouping.groups });
    const looks = [false, true].map((isFilled) => looksOf(coloring, selection, isFilled));
    return {
      legend: field && scale && { field: field.name, unit: field.unit, ...scale },
      lookAt: coloring || selection ? (isFilled) => looks[Number(isFilled)] : undefined
    };
  }

  async export({ rows, format, filters }: ExportRequest): Promise<Blob> {
    const columns = (rows === 'wells' ? wellColumns : objectColumns)(
      withSelectedImages(this.frame, filters),
      this.selection(filters)
    );
    if (format === 'csv') return spreadsheetOf(columns);
    const { formatParquet } = await import('$lib/ngff/tables/parquet');
    return new Blob([formatParquet(columns)]);
  }

  /** Keeps the latest result of each kind, since every view asks about the same selection. */
  private remember<T>(kind: string, inputs: unknown, compute: () => T): T {
    const key = JSON.stringify([inputs]);
    if (this.latest.get(kind)?.key !== key) this.latest.set(kind, { key, value: compute() });
    return this.latest.get(kind)?.value as T;
  }

  private numbers(name: string | undefined): Field | undefined {
    const field = this.frame.fields.get(name ?? '');
    return field?.names ? undefined : field;
  }

  private selection(filters: Filter[] = []): Uint8Array | undefined {
    return filters.length > 0
      ? this.remember('selection', filters, () => selectionOf(this.frame, filters))
      : undefined;
  }

  private grouping(name: string | undefined): Grouping | undefined {
    const field = this.frame.fields.get(name ?? '');
    return field && this.remember('grouping', name, () => groupBy(field));
  }

  private projection(axis: 'x' | 'y', query: Query): Projection | undefined {
    const [field, isLog = false] = [
      this.numbers(query[axis]),
      axis === 'x' ? query.isLogX : query.isLogY
    ];
    return field && this.remember(axis, [field.name, isLog], () => project(field, isLog));
  }

  private plane(query: Query): Projection[] | undefined {
    const [across, up] = [this.projection('x', query), this.projection('y', query)];
    return across && up && [across, up];
  }

  private listing(filters: Filter[] | undefined, sort: Sort): Uint32Array {
    const order = this.remember('order', sort, () => {
      const field = this.frame.fields.get(sort?.field ?? '');
      return field
        ? sortedRows(field.values, !!sort?.isDescending)
        : new Uint32Array(this.frame.count).map((_, row) => row);
    });
    return this.remember('listing', [filters, sort], () => {
      const selection = this.selection(filters);
      return selection ? order.filter((row) => selection[row]) : order;
    });
  }

  private rowAt(row: number): ObjectRow {
    return {
      ...this.finder.objectAt(row),
      well: this.finder.partAt(row).well?.name,
      cells: [...this.frame.fields.values()].map((field) => cellAt(field, row))
    };
  }
}
