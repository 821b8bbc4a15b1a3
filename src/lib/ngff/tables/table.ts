import { z } from 'zod';
import type { Group } from '../../zarr/group';

export type Column =
  | { name: string; kind: 'float' | 'integer'; values: ArrayLike<number> }
  | { name: string; kind: 'text'; values: string[] };

export interface Table {
  /** Names each row: a label id, or the name of a region. */
  index: Column;
  columns: Column[];
  /** About columns that could not be read. */
  notes?: string[];
}

export interface TableInfo {
  type: string;
  /** The label image whose objects the rows describe. */
  label?: string;
  /** Units by column name, such as `µm²`. */
  units?: Record<string, string>;
}

const attributes = z.object({
  type: z.string().catch('generic_table'),
  region: z.object({ path: z.string() }).optional().catch(undefined),
  column_units: z.record(z.string(), z.string()).optional().catch(undefined)
});

export function readTableInfo(group: Group): TableInfo {
  const { type, region, column_units } = attributes.parse(group.attributes);
  return { type, label: region?.path.split('/').at(-1), units: column_units };
}
