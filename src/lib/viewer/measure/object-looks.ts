import { interpolateViridis } from 'd3-scale-chromatic';
import type { DisplayRange } from '$lib/imaging/contrast';
import { rgbOf } from '../colors';
import type { Field } from './frame';
import { NO_GROUP, type Group, type Grouping } from './groups';

/** A colour with the alphas of the outline and of the inside, all from 0 to 255. */
export type Look = readonly [
  red: number,
  green: number,
  blue: number,
  edge: number,
  inside: number
];

export type Legend = { field: string; unit?: string } & (
  { range: DisplayRange } | { groups: Group[] }
);

/** The colour of a feature's value, from 0 at the start of its range to 1 at the end. */
export const featureColor = interpolateViridis;

export const PICKED: Look = [255, 255, 255, 255, 110];
const SELECTED: Look = [255, 209, 102, 255, 150];
/** Shaded, or a blue stain could be taken for a low value. */
const UNSELECTED: Look = [58, 64, 72, 235, 200];
const LEVELS = 256;

export type Coloring = { field: Field; range: DisplayRange } | { grouping: Grouping };

/**
 * How each row's object is drawn; -1 is an object without a row. Undefined leaves it as the label
 * image has it. Selected objects are filled even among outlines, so that they show from afar.
 */
export function looksOf(
  coloring: Coloring | undefined,
  selection: Uint8Array | undefined,
  isFilled: boolean
): (row: number) => Look | undefined {
  const lookOf = (color: string): Look => [
    ...rgbOf(color),
    255,
    isFilled ? 255 : selection ? SELECTED[4] : 0
  ];
  const missing = lookOf(NO_GROUP.color);
  let colored = (row: number): Look | undefined => (selection?.[row] ? SELECTED : undefined);
  if (coloring && 'grouping' in coloring) {
    const { groups, members } = coloring.grouping;
    const looks = groups.map(({ color }) => lookOf(color));
    colored = (row) => (row < 0 ? missing : looks[members[row]]);
  } else if (coloring) {
    const {
      field: { values },
      range: { start, end }
    } = coloring;
    const looks = Array.from({ length: LEVELS }, (_, level) =>
      lookOf(featureColor((level + 0.5) / LEVELS))
    );
    colored = (row) => {
      const level = row < 0 ? NaN : Math.floor((LEVELS * (values[row] - start)) / (end - start));
      return Number.isNaN(level) ? missing : looks[Math.max(0, Math.min(LEVELS - 1, level))];
    };
  }
  return (row) => (selection && (row < 0 || !selection[row]) ? UNSELECTED : colored(row));
}
