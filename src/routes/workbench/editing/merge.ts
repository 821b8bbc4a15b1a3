import isEqual from 'fast-deep-equal';
import { isValues, memberOf } from '$lib/forms/schema';

export interface Clash {
  path: string[];
  ours: unknown;
  theirs: unknown;
}

/** The keys that say which kind a tagged union is. Members of different kinds must not be mixed. */
const TAGS = ['mode', 'type', 'model', 'method', 'name'];

/** A channel is named by only one of these. */
const NAMES = ['label', 'wavelength_id', 'index'];

const areOfOneKind = (objects: unknown[]): boolean =>
  [...TAGS, ...NAMES].every((key) =>
    objects.every((each) => isEqual(memberOf(each, key), memberOf(objects[0], key)))
  );

/** Lists are merged only if no item was added or removed, and none was touched on both sides. */
function mergeItems(...sides: unknown[]): unknown[] | undefined {
  if (!sides.every(Array.isArray) || new Set(sides.map(({ length }) => length)).size > 1)
    return undefined;
  const [before, mine, other] = sides;
  const isMine = before.map((item, index) => !isEqual(item, mine[index]));
  const overlaps = before.some(
    (item, index) =>
      isMine[index] && !isEqual(item, other[index]) && !isEqual(mine[index], other[index])
  );
  return overlaps ? undefined : isMine.map((is, index) => (is ? mine : other)[index]);
}

/** Two long lists say little side by side, so a clash is shown where they first part. Items count from 1. */
function firstDifference(clash: Clash): Clash {
  const { path, ours, theirs } = clash;
  if (![ours, theirs].every((each) => each && typeof each === 'object')) return clash;
  const [mine, other] = [{ ...(ours as object) }, { ...(theirs as object) }];
  const key = Object.keys({ ...mine, ...other }).find(
    (each) => !isEqual(memberOf(mine, each), memberOf(other, each))
  );
  if (key === undefined) return clash;
  const name = Array.isArray(ours) ? String(Number(key) + 1) : key;
  return firstDifference({
    path: [...path, name],
    ours: memberOf(mine, key),
    theirs: memberOf(other, key)
  });
}

/** Both sides' changes to `base`. Where they changed the same thing, ours stands and a clash is noted. */
export function merge<T>(base: T, ours: T, theirs: T): { merged: T; clashes: Clash[] } {
  const clashes: Clash[] = [];
  function mergeAt(path: string[], ...[before, mine, other]: unknown[]): unknown {
    if (isEqual(before, mine) || isEqual(mine, other)) return other;
    if (isEqual(before, other)) return mine;
    const items = mergeItems(before, mine, other);
    if (items) return items;
    const isArgument = path.length > 1;
    if (!isValues(mine) || !isValues(other) || (isArgument && !areOfOneKind([mine, other]))) {
      clashes.push(firstDifference({ path, ours: mine, theirs: other }));
      return mine;
    }
    const entries = Object.keys({ ...mine, ...other }).map((key) => [
      key,
      mergeAt([...path, key], ...[before, mine, other].map((each) => memberOf(each, key)))
    ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
  return { merged: mergeAt([], base, ours, theirs) as T, clashes };
}
