// Made on first use, since every page and task loads this file.
let collator: Intl.Collator | undefined;

/** Sorts numbers in names by their value, so that 2 comes before 10. */
export const compareNames = (a: string, b: string): number =>
  (collator ??= new Intl.Collator('en', { numeric: true })).compare(a, b);

/** A name that is safe as one path segment, such as `segment_nuclei`. */
export function slugify(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9_-]+/g, '_');
}

/** `name`, or the first of `name 2`, `name 3` and so on that is free. */
export function freeName(name: string, taken: { name: string }[]): string {
  for (let number = 1; ; number++) {
    const candidate = number === 1 ? name : `${name} ${number}`;
    if (!taken.some((other) => other.name === candidate)) return candidate;
  }
}

/** A name for a project or a dataset, after the last part of a path. */
export function safeName(path: string): string {
  const last = path.split(/[\\/]/).findLast(Boolean) ?? '';
  const unaccented = last.normalize('NFD').replace(/\p{M}/gu, '');
  return (
    unaccented
      .replace(/[^\w. -]/g, '_')
      .slice(0, 100)
      .trim() || 'Images'
  );
}
