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

export function describeChoice({ label, wavelength_id, index }: ChannelChoice): string {
  if (label !== undefined) return `named "${label}"`;
  return wavelength_id === undefined
    ? `at index ${index}`
    : `with wavelength id "${wavelength_id}"`;
}

function describeChannel({ label, wavelengthId, index }: Channel): string {
  return `"${label}" (${wavelengthId ? `wavelength id ${wavelengthId}, ` : ''}index ${index})`;
}

export const isChosen = ({ label, wavelengthId, index }: Channel, choice: ChannelChoice): boolean =>
  label === choice.label ||
  index === choice.index ||
  (wavelengthId !== undefined && wavelengthId === choice.wavelength_id);

const choicesAmong = (channels: Channel[]): string =>
  `Choose one of ${[...new Set(channels.map(describeChannel))].join(', ')}.`;

export const missingChannel = (channels: Channel[], choice: ChannelChoice): Error =>
  new Error(`There is no channel ${describeChoice(choice)}. ${choicesAmong(channels)}`);

export function chooseChannel(channels: Channel[], choice: ChannelChoice): Channel {
  const matches = channels.filter((channel) => isChosen(channel, choice));
  if (matches.length === 1) return matches[0];
  if (matches.length === 0) throw missingChannel(channels, choice);
  throw new Error(
    `There is more than one channel ${describeChoice(choice)}. ${choicesAmong(channels)}`
  );
}
