import type { Cell } from '$lib/ngff/tables/columns';
import { UNNAMED_INDEX } from '$lib/ngff/tables/table';
import { formatValue } from '../format';
import type { FieldInfo } from './frame';

export function titleOf({ name, unit }: Pick<FieldInfo, 'name' | 'unit'>): string {
  if (name === UNNAMED_INDEX) return '#';
  return unit ? `${name} (${unit})` : name;
}

export function formatCell(cell: Cell | undefined, { origin }: FieldInfo): string {
  // A condition was typed, and is shown as it was.
  return typeof cell === 'number' && origin !== 'layout' ? formatValue(cell) : String(cell ?? '–');
}
