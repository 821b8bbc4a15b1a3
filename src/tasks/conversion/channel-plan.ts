import { z } from 'zod';
import { quoteAll } from '$lib/contract/text';
import { autoContrast, type DisplayRange } from '$lib/imaging/contrast';
import { typeRange, type Pixels } from '$lib/imaging/plane';
import {
  channelEntry,
  defaultColor,
  HEX_COLOR,
  normaliseColor,
  type ChannelEntry
} from '$lib/ngff/channels';

import type { Acquisition } from '../readers/reader';

export const channelSetting = z
  .strictObject({
    wavelength_id: z.string().trim().min(1).meta({
      title: 'Wavelength id',
      description: 'As the microscope names the channel, such as A01_C01.',
      'x-widget': 'wavelength'
    }),
    label: z.string().trim().min(1).max(100).optional().meta({ title: 'Name' }),
    color: z.string().regex(HEX_COLOR, 'Use six hex digits, such as 00FFFF').optional().meta({
      title: 'Colour',
      'x-widget': 'color',
      'x-pattern-hint': 'Use six hex digits, such as 00FFFF.'
    })
  })
  .meta({ title: 'Channel' });

type ChannelSetting = z.infer<typeof channelSetting>;

const SAMPLED_WELLS = 8;

export const wavelengthIdsOf = ({ wells }: Acquisition): string[] =>
  [...new Set(wells.flatMap((well) => well.wavelengthIds))].sort();

export function checkChannelSettings(settings: ChannelSetting[], sources: Acquisition[]): void {
  const known = [...new Set(sources.flatMap(wavelengthIdsOf))];
  const typed = settings.map((setting) => setting.wavelength_id);
  const unknown = typed.filter((id) => !known.includes(id));
  if (unknown.length > 0) {
    throw new Error(
      `The images have no channel with wavelength id ${quoteAll(unknown)}. Choose from ${quoteAll(known)}.`
    );
  }
  const labels = known.map((id) => settings[typed.indexOf(id)]?.label ?? id);
  for (const [kind, values] of [
    ['wavelength id', typed],
    ['name', labels]
  ] as const) {
    const repeated = values.find((value, index) => values.indexOf(value) < index);
    if (repeated)
      throw new Error(`Two channels have the ${kind} "${repeated}". Change one of them.`);
  }
}

/** The middle plane of a few wells across the plate. */
async function samplePixels({ wells }: Acquisition, wavelengthId: string): Promise<Pixels[]> {
  const imaged = wells.filter((well) => well.wavelengthIds.includes(wavelengthId));
  const count = Math.min(SAMPLED_WELLS, imaged.length);
  const samples: Pixels[] = [];
  for (let i = 0; i < count; i++) {
    const well = imaged[Math.round((i * (imaged.length - 1)) / Math.max(1, count - 1))];
    const c = well.wavelengthIds.indexOf(wavelengthId);
    const position = { field: well.fields.length >> 1, t: 0, c, z: well.size.z >> 1 };
    // A bad file is reported by the unit that converts its well.
    const plane = await well.read(position).catch(() => undefined);
    if (plane) samples.push(plane.data);
  }
  return samples;
}

/**
 * The `omero` entry of each wavelength id. All wells share one display range, so that they can be
 * compared by eye. `suffix` keeps names unique when a well holds several acquisitions.
 */
export async function planChannels(
  source: Acquisition,
  settings: ChannelSetting[],
  suffix: string
): Promise<Record<string, ChannelEntry>> {
  const ids = wavelengthIdsOf(source);
  const entries: Record<string, ChannelEntry> = {};
  for (const [index, wavelengthId] of ids.entries()) {
    const { label, color } = settings.find((each) => each.wavelength_id === wavelengthId) ?? {};
    const samples = await samplePixels(source, wavelengthId);
    const window: DisplayRange | undefined = samples.length > 0 ? autoContrast(samples) : undefined;
    const channel = {
      wavelengthId,
      label: (label ?? wavelengthId) + suffix,
      color: color ? normaliseColor(color) : defaultColor(index, ids.length),
      window,
      active: true
    };
    entries[wavelengthId] = channelEntry(channel, typeRange(samples[0] ?? new Uint16Array()));
  }
  return entries;
}
