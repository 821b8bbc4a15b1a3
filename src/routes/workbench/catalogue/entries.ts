import type { Installed } from '$lib/contract/catalogue';
import { BUILT_IN_PACKAGE } from '$lib/contract/manifest';

/** One task in all its installed versions, newest first. */
export type Entry = Installed[];

export const FACETS = {
  category: 'category',
  modality: 'modality',
  tags: 'tag',
  pkg_name: 'package'
} as const;
export type Facet = keyof typeof FACETS;

/** The built-in tasks come first. */
export function entriesOf(tasks: Installed[]): Entry[] {
  const entries = new Map<string, Entry>();
  for (const task of tasks) {
    const key = JSON.stringify([task.pkg_name, task.name]);
    entries.set(key, [...(entries.get(key) ?? []), task]);
  }
  const isForeign = ([task]: Entry): number => Number(task.pkg_name !== BUILT_IN_PACKAGE);
  return [...entries.values()].sort((a, b) => isForeign(a) - isForeign(b));
}

// Packages disagree on "Image processing" and "Image Processing".
const valuesOf = (entry: Entry, facet: Facet): string[] =>
  entry.flatMap((task) => task[facet] ?? []);
const isSame = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export function choicesOf(entries: Entry[], facet: Facet): string[] {
  const all = entries.flatMap((entry) => valuesOf(entry, facet));
  return [...new Map(all.reverse().map((value) => [value.toLowerCase(), value])).values()].sort(
    (a, b) => a.localeCompare(b)
  );
}

/** Those whose name matches come before those that only mention the words. */
export function searchEntries(
  entries: Entry[],
  query: string,
  chosen: Partial<Record<Facet, string>>
): Entry[] {
  const words = query.toLowerCase().split(/\s+/);
  const holdsAll = (...texts: (string | null)[]): boolean =>
    words.every((word) => texts.join(' ').toLowerCase().includes(word));
  const rank = (name: string): number =>
    Number(holdsAll(name)) + Number(isSame(name, query.trim()));
  const isChosen = (entry: Entry): boolean =>
    Object.entries(chosen).every(
      ([facet, wanted]) =>
        !wanted || valuesOf(entry, facet as Facet).some((value) => isSame(value, wanted))
    );
  return entries
    .filter(
      (entry) =>
        isChosen(entry) &&
        entry.some((task) =>
          holdsAll(
            task.name,
            task.pkg_name,
            task.category,
            task.modality,
            task.docs_info,
            ...task.tags
          )
        )
    )
    .sort(([a], [b]) => rank(b.name) - rank(a.name));
}

/** The first paragraph or bullet of a task's documentation, as plain text. */
export function summaryOf(docs: string | null | undefined): string {
  const [first = ''] = (docs ?? '')
    .replace(/^#+ .*$/gm, '')
    .trim()
    .split(/\n\s*(?:\n|[-*] )/);
  return first
    .slice(0, 1000)
    .replace(/^[-*] /, '')
    .replace(/!?\[([^\]]*)\]\([^)]*\)|[*`]|<[^>]*>/g, '$1')
    .replace(/\s+/g, ' ')
    .trim();
}
