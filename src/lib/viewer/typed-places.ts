import type { Rectangle } from '$lib/imaging/plane';
import { parseNumber } from '$lib/text/parse-number';

const MOST_IDS = 2000;

/** `x, y` or `x, y, width, height`. With semicolons or spaces between them, numbers may have decimal commas. */
export function parseBox(typed: string): Rectangle {
  const text = typed.trim();
  const spaced = text.split(/\s*;\s*|,?\s+/);
  const numbers = (spaced.length > 1 ? spaced : text.split(',')).map(parseNumber).map((each) => {
    if (typeof each === 'number') return each;
    throw new Error(
      each.problem.startsWith('Type') ? 'Type x, y or x, y, width, height.' : each.problem
    );
  });
  if (numbers.length !== 2 && numbers.length !== 4)
    throw new Error('Type x, y or x, y, width, height.');
  const [x, y, width = 0, height = 0] = numbers;
  return { x, y, width, height };
}

/** Ids and ranges such as `3, 7, 10-12`, as exact text. */
export function parseIds(typed: string): string[] {
  const ids = new Set<string>();
  for (const part of typed
    .replace(/(?<=\d)(\s*–\s*|\s+-\s+)/g, '-')
    .split(/[\s,;]+/)
    .filter(Boolean)) {
    const [, first, last = first] = /^#?(-?\d+)(?:-(\d+))?$/.exec(part) ?? [];
    if (!first || BigInt(last) < BigInt(first))
      throw new Error(`"${part}" is not an id. Type whole numbers, such as 3, 7, 10-12.`);
    for (let id = BigInt(first); id <= BigInt(last); id++) {
      if (ids.add(String(id)).size > MOST_IDS) throw new Error(`Choose at most ${MOST_IDS} ids.`);
    }
  }
  return [...ids];
}
