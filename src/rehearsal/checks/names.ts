import { closest, distance } from 'fastest-levenshtein';
import { WAYS } from '$lib/forms/channel-choice';
import type { Reference } from '$lib/forms/references';
import { quoteAll } from '$lib/text/wording';
import type { Expected } from './expected';

const MOST_NAMED = 8;
const NOUNS = {
  label: 'channel',
  wavelength_id: 'channel with wavelength id',
  index: 'channel at position'
};

/** The one that was most likely meant, or else those that there are. */
export function suggest(typed: string, names: string[]): string {
  if (names.length === 0) return '';
  const lower = names.map((name) => name.toLowerCase());
  const nearest = closest(typed.toLowerCase(), lower);
  const isNear =
    distance(typed.toLowerCase(), nearest) <= Math.max(typed.length, nearest.length) / 2;
  if (isNear) return `Did you mean "${names[lower.indexOf(nearest)]}"?`;
  const inOrder = names.toSorted((a, b) => distance(typed, a) - distance(typed, b));
  return `Choose from ${quoteAll(inOrder.slice(0, MOST_NAMED))}${names.length > MOST_NAMED ? ' and others' : ''}.`;
}

async function namesIn(
  image: Expected,
  { kind, way = 'label' }: Reference
): Promise<string[] | undefined> {
  const contents = await image.contents();
  if (kind === 'channel')
    return contents?.channels.flatMap((channel) => channel[WAYS[way].of]?.toString() ?? []);
  const added = image.added.flatMap((part) => (part.kind === kind ? part.name : []));
  return contents && [...added, ...contents[kind === 'label' ? 'label' : 'table']];
}

/** Undefined if any of the images will have the channel, label image or table, or cannot be read. */
export async function describeLack(
  reference: Reference,
  images: Expected[]
): Promise<{ message: string; isCertain: boolean } | undefined> {
  const { kind, name, way = 'label' } = reference;
  const known = new Set<string>();
  for (const image of images) {
    if (image.added.some((part) => part.kind === kind && part.name === name)) return undefined;
    const names = await namesIn(image, reference);
    if (!names || names.includes(name)) return undefined;
    for (const each of names) known.add(each);
  }
  const isCertain = !images.some(({ isUncertain }) => isUncertain);
  const noun = kind === 'channel' ? NOUNS[way] : kind === 'label' ? 'label image' : 'table';
  const advice = suggest(name, [...known]) || `Put the step that makes it before this one.`;
  const message = isCertain
    ? `There will be no ${noun} "${name}".`
    : `There will be no ${noun} "${name}", unless an earlier step from a package makes it.`;
  return { message: `${message} ${advice}`, isCertain };
}
