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

/** Both sides' changes to `base`. Where they changed the same thing, ours stands and a clash is noted. */
export function merge<T>(base: T, ours: T, theirs: T): { merged: T; clashes: Clash[] } {
  const clashes: Clash[] = [];
  function mergeAt(path: string[], ...[before, mine, other]: unknown[]): unknown {
    if (isEqual(before, mine) || isEqual(mine, other)) return other;
    if (isEqual(before, other)) return mine;
    const isArgument = path.length > 1;
    if (!isValues(mine) || !isValues(other) || (isArgument && !areOfOneKind([mine, other]))) {
      clashes.push({ path, ours: mine, theirs: other });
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
