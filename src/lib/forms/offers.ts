import type { Role } from './roles';

/** A value that a field offers. Typing any other stays possible. */
export interface Offer {
  value: string;
  note?: string;
  /** Six hex digits. */
  color?: string;
}

export interface KnownChannel {
  label: string;
  wavelengthId?: string;
  index?: number;
  color?: string;
  note?: string;
}

/** What the images that a form is about have, or will have. */
export interface Known {
  channels: KnownChannel[];
  labels: Offer[];
  tables: Offer[];
  levels: Offer[];
  wells: Offer[];
}

export const NOTHING_KNOWN: Known = { channels: [], labels: [], tables: [], levels: [], wells: [] };

function channelsBy(known: Known, key: 'label' | 'wavelengthId' | 'index'): Offer[] {
  return known.channels.flatMap((channel) => {
    const other = key === 'label' ? channel.wavelengthId : channel.label;
    const value = String(channel[key]);
    const note = [other !== value && other, channel.note].filter(Boolean).join(' · ');
    return channel[key] === undefined ? [] : { value, note, color: channel.color };
  });
}

/** Where a value is known twice, its first mention counts. */
export function offersFor(role: Role | undefined, known: Known): Offer[] {
  const sources: Partial<Record<Role, () => Offer[]>> = {
    'channel-name': () => channelsBy(known, 'label'),
    'channel-index': () => channelsBy(known, 'index'),
    wavelength: () => channelsBy(known, 'wavelengthId'),
    label: () => known.labels,
    table: () => known.tables,
    'label-or-table': () => [...known.tables, ...known.labels],
    level: () => known.levels,
    well: () => known.wells
  };
  const seen = new Set<string>();
  const offers = (role && sources[role]?.()) ?? [];
  return offers.filter(({ value }) => !seen.has(value) && seen.add(value));
}
