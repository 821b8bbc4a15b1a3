import { comparableWell } from '$lib/ngff/well-names';
import type { SceneWell } from './scene';

/** Takes `B03` however people write it: `b3`, `B/03` or `B 3`. */
export function wellNamed(wells: SceneWell[], typed: string): SceneWell | undefined {
  return (
    wells.find(({ name }) => name === typed.trim()) ??
    wells.find(({ name }) => comparableWell(name) === comparableWell(typed))
  );
}

/** The next well that has images, in a straight line from `from`. */
export function neighbour(
  wells: SceneWell[],
  from: SceneWell,
  [right, down]: [number, number]
): SceneWell | undefined {
  const ahead = ({ row, column }: SceneWell): number =>
    (column - from.column) * right + (row - from.row) * down;
  const aside = ({ row, column }: SceneWell): number =>
    Math.abs((column - from.column) * down + (row - from.row) * right);
  // On a sparse plate the line may be empty, and then the closest well beside it will do.
  return wells
    .filter((well) => !well.gap && ahead(well) > 0)
    .sort((a, b) => aside(a) - aside(b) || ahead(a) - ahead(b))[0];
}
