import { ensureObject, plain, type JsonObject } from '../../zarr/json';
import {
  channelEntry,
  channelKey,
  normaliseColor,
  storedChannels,
  type Channel
} from '../channels';
import type { Image } from '../image';
import type { Fault } from './refusal';
import type { ChannelEdit } from './request';

export function editOf(channel: Channel, edits: ChannelEdit[]): ChannelEdit | undefined {
  return edits.find(({ key }) => key === channelKey(channel));
}

/** An image of a well, with the channels that it has before the edit. */
export interface WellMember {
  name: string;
  acquisition: number | undefined;
  channels: Channel[];
  isEdited: boolean;
}

/**
 * Wavelength ids must differ within an image, and names within a well. The fields of one acquisition
 * have the same channels, so those may share their names. Only what the edit changes is judged.
 */
export function clashesIn(well: string, members: WellMember[], edits: ChannelEdit[]): Fault[] {
  const all = members.flatMap((member) =>
    member.channels.map((channel) => {
      const edit = member.isEdited ? editOf(channel, edits) : undefined;
      const { label = channel.label, wavelengthId = channel.wavelengthId } = edit ?? {};
      return { member, channel, edit, label, wavelengthId };
    })
  );
  return all.flatMap((own) => {
    if (!own.edit) return [];
    const at = (field: string): Fault['at'] => [
      'channels',
      edits.indexOf(own.edit as ChannelEdit),
      field
    ];
    const others = all.filter((other) => other !== own);
    const faults: Fault[] = [];
    const twin = others.find(
      ({ member, channel, label }) =>
        label === own.label &&
        (member === own.member ||
          member.acquisition !== own.member.acquisition ||
          channelKey(channel) !== channelKey(own.channel) ||
          // Without acquisition ids, only their names tell rounds from fields.
          (member.acquisition === undefined && channel.label !== own.channel.label))
    );
    if (twin && own.label !== own.channel.label) {
      const advice = twin.edit?.label === own.label ? ', or apply it to one acquisition' : '';
      const message =
        twin.member === own.member
          ? `Another channel is named "${own.label}". Choose another name.`
          : `Image ${twin.member.name} of ${well} would also have a channel named "${own.label}". Choose another name${advice}.`;
      faults.push({ at: at('label'), message });
    }
    const sharesId = others.some(
      ({ member, wavelengthId }) => member === own.member && wavelengthId === own.wavelengthId
    );
    if (sharesId && own.wavelengthId !== own.channel.wavelengthId) {
      const message = `Another channel has the wavelength id "${own.wavelengthId}". Choose another.`;
      faults.push({ at: at('wavelengthId'), message });
    }
    return faults;
  });
}

function setWindow(stored: JsonObject, window: NonNullable<ChannelEdit['window']>): void {
  const wanted = {
    ...window,
    // Readers clip a window to these, so they must enclose it.
    min: Math.min(Number(plain(stored.min)), window.start),
    max: Math.max(Number(plain(stored.max)), window.end)
  };
  for (const [key, value] of Object.entries(wanted))
    if (!Object.is(plain(stored[key]), value)) stored[key] = value;
}

/** Applies edits to an image's OME metadata in place, keeping every key that they do not name. */
export function applyChannelEdits(ome: JsonObject, image: Image, edits: ChannelEdit[]): void {
  const entries = storedChannels(ome);
  for (const channel of image.channels) {
    const { label, wavelengthId, color, window, active } = editOf(channel, edits) ?? {};
    // NGFF requires a colour and a whole window of each channel, so gaps are filled first.
    const complete = channelEntry(
      { ...channel, window: window ?? channel.window },
      image.finest.limits
    );
    const entry = (entries[channel.index] ??= complete);
    entry.color = color ? normaliseColor(color) : (entry.color ?? complete.color);
    entry.label = label ?? entry.label;
    entry.wavelength_id = wavelengthId ?? entry.wavelength_id;
    entry.active = active ?? entry.active;
    const stored = ensureObject(entry, 'window');
    for (const [key, value] of Object.entries(ensureObject(complete, 'window')))
      stored[key] ??= value;
    if (window) setWindow(stored, window);
  }
  ensureObject(ome, 'omero').channels = entries;
}
