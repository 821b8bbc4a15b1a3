import { z } from 'zod';
import { ensureObject, type JsonObject } from '../zarr/json';
import {
  channelEntry,
  channelKey,
  HEX_COLOR,
  normaliseColor,
  storedChannels,
  type Channel
} from './channels';
import type { Image } from './image';

const channelEdit = z.strictObject({
  /** See `channelKey`. */
  key: z.string(),
  label: z
    .string()
    .trim()
    .min(1, 'Give the channel a name.')
    .max(100, 'Use at most 100 characters.')
    .optional(),
  color: z.string().regex(HEX_COLOR, 'Use six hex digits, such as 00FFFF.').optional(),
  window: z
    .strictObject({ start: z.number(), end: z.number() })
    .refine(({ start, end }) => start < end, 'The display range must end above its start.')
    .optional()
});

export const channelEdits = z.strictObject({
  /** Paths from the store's root. The root itself is the empty path. */
  images: z.array(z.string()).min(1),
  channels: z.array(channelEdit)
});

export type ChannelEdit = z.infer<typeof channelEdit>;
export type ChannelEdits = z.infer<typeof channelEdits>;

function editOf(channel: Channel, edits: ChannelEdit[]): ChannelEdit | undefined {
  return edits.find(({ key }) => key === channelKey(channel));
}

/** The positions of the edits that would give two channels one name. */
export function clashingEdits(channels: Channel[], edits: ChannelEdit[]): number[] {
  const labels = channels.map((channel) => editOf(channel, edits)?.label ?? channel.label);
  return edits.flatMap(({ key, label }, position) => {
    const applies = channels.some((channel) => channelKey(channel) === key);
    return applies && labels.filter((other) => other === label).length > 1 ? [position] : [];
  });
}

/** Applies edits to an image's OME metadata in place, keeping every key that they do not name. */
export function applyChannelEdits(ome: JsonObject, image: Image, edits: ChannelEdit[]): void {
  const entries = storedChannels(ome);
  for (const channel of image.channels) {
    const { label, color, window } = editOf(channel, edits) ?? {};
    // NGFF requires a colour and a whole window of each channel, so gaps are filled first.
    const complete = channelEntry(
      { ...channel, window: window ?? channel.window },
      image.finest.limits
    );
    const entry = (entries[channel.index] ??= complete);
    entry.color = color ? normaliseColor(color) : (entry.color ?? complete.color);
    entry.label = label ?? entry.label;
    entry.window = {
      ...ensureObject(complete, 'window'),
      ...ensureObject(entry, 'window'),
      ...window
    };
  }
  ensureObject(ome, 'omero').channels = entries;
}
