import { z } from 'zod';
import type { Group } from '../../zarr/group';
import { provenanceOf, type Provenance } from '../provenance';

/** A missing value is NaN, or empty text. False and true are 0 and 1. */
export type Column =
  | { name: string; kind: 'float' | 'integer' | 'boolean'; values: ArrayLike<number> }
  | { name: string; kind: 'text'; values: string[] };

export interface Table {
  /** Names each row: a label id, or the name of a region. */
  index: Column;
  columns: Column[];
  /** About columns that could not be read. */
  notes?: string[];
}

export const BACKENDS = ['anndata', 'csv', 'json', 'parquet'] as const;
export type Backend = (typeof BACKENDS)[number];

/** AnnData's name for an index that has none. */
export const UNNAMED_INDEX = '_index';

export interface TableInfo {
  type: string;
  /** The label image whose objects the rows describe. */
  label?: string;
  /** Units by column name, such as `µm²`. */
  units?: Record<string, string>;
  provenance?: Provenance;
}

const attributes = z.object({
  type: z.string().optional().catch(undefined),
  region: z.object({ path: z.string() }).optional().catch(undefined),
  column_units: z.record(z.string(), z.string()).optional().catch(undefined)
});

/** The oldest tables state no type, or one for all that belong to labels, so their names decide. */
function typeOf(stated: string | undefined, location: string): string {
  const isNamedRoi = location.endsWith('ROI_table');
  if (stated === 'ngff:region_table') return isNamedRoi ? 'masking_roi_table' : 'feature_table';
  return stated ?? (isNamedRoi ? 'roi_table' : 'generic_table');
}

export function readTableInfo(group: Group): TableInfo {
  const { type, region, column_units } = attributes.parse(group.attributes);
  return {
    type: typeOf(type, group.store.location),
    label: region?.path.split('/').findLast(Boolean),
    units: column_units,
    provenance: provenanceOf(group)
  };
}

export const holdsRegions = ({ type }: TableInfo): boolean => type.endsWith('roi_table');

export const holdsObjects = ({ type }: TableInfo): boolean =>
  type === 'feature_table' || type === 'masking_roi_table';
