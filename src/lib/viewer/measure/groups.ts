import { interpolateViridis, schemeTableau10 } from 'd3-scale-chromatic';
import type { Field } from './frame';

export interface Group {
  name: string;
  /** Such as `#4e79a7`. */
  color: string;
}

export interface Grouping {
  groups: Group[];
  /** Each row's position in `groups`. */
  members: Uint8Array;
}

/** The scheme's last colour is a grey, which is kept for what has no group. */
const COLORS = [...schemeTableau10.slice(0, 9), '#7fe0f0', '#d4f07f', '#8f7ff0'];
export const NO_GROUP: Group = { name: 'None', color: '#8a949e' };
const OTHERS: Group = { name: 'Others', color: '#d9dee3' };

/** More colours than twelve cannot be told apart, so later values share one. Doses run from dark to light. */
export function groupBy({
  values,
  names,
  kind
}: Pick<Field, 'kind' | 'values' | 'names'>): Grouping {
  const distinct = new Set<number>();
  for (let row = 0; row < values.length; row++)
    if (values[row] !== values[row - 1]) distinct.add(values[row]);
  const hasMissing = distinct.delete(NaN);
  const own = [...Float64Array.from(distinct).sort().subarray(0, COLORS.length)];
  const groups = own.map((value, i): Group => {
    if (names || kind === 'boolean')
      return { name: names?.[value] ?? String(value === 1), color: COLORS[i] };
    return {
      name: String(value),
      color: interpolateViridis(0.25 + (0.75 * i) / Math.max(1, own.length - 1))
    };
  });
  const positions = new Map(own.map((value, i) => [value, i]));
  if (distinct.size > own.length) groups.push(OTHERS);
  if (hasMissing) positions.set(NaN, groups.push(NO_GROUP) - 1);
  const members = new Uint8Array(values.length);
  for (let row = 0; row < values.length; row++)
    members[row] =
      values[row] === values[row - 1]
        ? members[row - 1]
        : (positions.get(values[row]) ?? own.length);
  return { groups, members };
}
