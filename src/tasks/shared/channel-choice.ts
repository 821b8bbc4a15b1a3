import { z } from 'zod';
import type { Channel } from '$lib/ngff/channels';

export const channelChoice = z
  .strictObject({
    label: z.string().min(1).optional().meta({ title: 'Name' }),
    wavelength_id: z.string().min(1).optional().meta({ title: 'Wavelength id' }),
    index: z.int().min(0).optional().meta({ title: 'Position, from 0' })
  })
  .refine(
    (choice) => Object.keys(choice).length === 1,
    'Choose the channel by exactly one of label, wavelength_id or index'
  )
  .meta({ minProperties: 1, maxProperties: 1, 'x-widget': 'channel' });

export type ChannelChoice = z.infer<typeof channelChoice>;

function describeChoice({ label, wavelength_id, index }: ChannelChoice): string {
  if (label !== undefined) return `named "${label}"`;
  return wavelength_id === undefined
    ? `at index ${index}`
    : `with wavelength id "${wavelength_id}"`;
}

function describeChannel({ label, wavelengthId, index }: Channel): string {
  return `"${label}" (${wavelengthId ? `wavelength id ${wavelengthId}, ` : ''}index ${index})`;
}

export function chooseChannel(channels: Channel[], choice: ChannelChoice): Channel {
  const matches = channels.filter(
    ({ label, wavelengthId, index }) =>
      label === choice.label ||
      index === choice.index ||
      (wavelengthId !== undefined && wavelengthId === choice.wavelength_id)
  );
  if (matches.length === 1) return matches[0];
  const problem = matches.length === 0 ? 'There is no channel' : 'There is more than one channel';
  const choices = channels.map(describeChannel).join(', ');
  throw new Error(`${problem} ${describeChoice(choice)}. Choose one of ${choices}.`);
}
