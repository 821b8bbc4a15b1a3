import type { Known, KnownChannel } from './offers';
import { isValues, memberOf, type Schema, type Values } from './schema';

// Tasks pick a channel in two ways: `{ label }` or `{ wavelength_id }`, and `{ mode, identifier }`.

export const WAYS = {
  label: { title: 'Name', role: 'channel-name', of: 'label' },
  wavelength_id: { title: 'Wavelength id', role: 'wavelength', of: 'wavelengthId' },
  index: { title: 'Position, from 0', role: 'channel-index', of: 'index' }
} as const;

export type Way = keyof typeof WAYS;

export interface Choice {
  way: Way;
  /** Undefined while nothing is typed. */
  name: unknown;
}

export function waysOf({ properties = {} }: Schema): Way[] {
  const offered = properties.identifier ? (properties.mode?.enum ?? []) : Object.keys(properties);
  return (Object.keys(WAYS) as Way[]).filter((way) => offered.includes(way));
}

/** The properties that make the choice. Any others have controls of their own. */
export function choosingKeys(schema: Schema): string[] {
  return schema.properties?.identifier ? ['mode', 'identifier'] : waysOf(schema);
}

/** More than one is a mistake, which one control could not show. */
export function choicesIn(schema: Schema, value: unknown): Choice[] {
  if (value == null) return [];
  const ways = waysOf(schema);
  if (!schema.properties?.identifier)
    return ways.flatMap((way) =>
      memberOf(value, way) == null ? [] : { way, name: memberOf(value, way) }
    );
  const mode = memberOf(value, 'mode') ?? 'label';
  const way = ways.find((each) => each === mode);
  const name = memberOf(value, 'identifier');
  return way ? [{ way, name }] : ways.map((each) => ({ way: each, name }));
}

export function withChoice(schema: Schema, value: unknown, { way, name }: Choice): Values {
  const keys = choosingKeys(schema);
  const others = Object.entries(isValues(value) ? value : {}).filter(
    ([key]) => !keys.includes(key)
  );
  const chosen = schema.properties?.identifier ? { mode: way, identifier: name } : { [way]: name };
  return Object.fromEntries(
    [...Object.entries(chosen), ...others].filter(([, each]) => each !== undefined)
  );
}

export function channelFor({ way, name }: Choice, known: Known): KnownChannel | undefined {
  if (name === undefined) return undefined;
  return known.channels.find((channel) => String(channel[WAYS[way].of]) === String(name));
}

/** Whether typed text is a name or a wavelength id. While that is not clear, it stays `current`. */
export function wayOfText(text: string, known: Known, current: Way): Way {
  if (text === '' || channelFor({ way: 'label', name: text }, known)) return 'label';
  if (channelFor({ way: 'wavelength_id', name: text }, known) || /^A\d+_C\d+$/.test(text))
    return 'wavelength_id';
  // Half a wavelength id has a digit, or is one letter.
  return /^.$|\d/.test(text) ? current : 'label';
}
