import { z } from 'zod';
import type { DisplayRange } from '../imaging/contrast';
import type { Group } from '../zarr/group';
import { isObject, type JsonObject } from '../zarr/json';
import { omeOf } from './ome';

export interface Channel {
  index: number;
  label: string;
  wavelengthId?: string;
  /** Six upper-case hex digits, without `#`. */
  color: string;
  window?: DisplayRange;
  active: boolean;
  inverted?: boolean;
}

export const HEX_COLOR = /^#?[0-9A-Fa-f]{6}$/;

export function normaliseColor(color: string): string {
  return color.replace('#', '').toUpperCase();
}

// Cyan, magenta and yellow come first: they stay apart for colour-blind readers.
const PALETTE = ['00FFFF', 'FF00FF', 'FFFF00', '00FF00', 'FF8000', '4080FF', 'FF0000'];

export function defaultColor(index: number, channelCount: number): string {
  return channelCount === 1 ? 'FFFFFF' : PALETTE[index % PALETTE.length];
}

/** A faulty field falls back by itself, so that one bad colour does not hide a channel's name. */
const lenient = <T>(schema: z.ZodType<T>): z.ZodOptional<z.ZodType<T | undefined>> =>
  schema.optional().catch(undefined).optional();

const storedChannel = z
  .object({
    label: lenient(z.string().min(1)),
    wavelength_id: lenient(z.string().min(1)),
    color: lenient(z.string().regex(HEX_COLOR)),
    window: lenient(z.object({ start: z.number(), end: z.number() })),
    active: lenient(z.boolean()),
    inverted: lenient(z.boolean())
  })
  .catch({});

const renderingDefaults = z
  .object({
    omero: z.object({
      rdefs: z.object({ defaultZ: lenient(z.int().min(0)), defaultT: lenient(z.int().min(0)) })
    })
  })
  .optional()
  .catch(undefined);

/** The plane that the image asks to be opened at. */
export function defaultPlane(group: Group): { z?: number; t?: number } {
  const { defaultZ, defaultT } = renderingDefaults.parse(omeOf(group))?.omero.rdefs ?? {};
  return { z: defaultZ, t: defaultT };
}

/** The entries of `omero.channels`, as they are stored. */
export function storedChannels(ome: JsonObject): JsonObject[] {
  const channels = isObject(ome.omero) ? ome.omero.channels : undefined;
  return Array.isArray(channels) ? channels.map((entry) => (isObject(entry) ? entry : {})) : [];
}

export function readChannels(group: Group, count: number): Channel[] {
  const entries = storedChannels(omeOf(group));
  return Array.from({ length: count }, (_, index) => {
    const { label, wavelength_id, color, window, active, inverted } = storedChannel.parse(
      entries[index]
    );
    return {
      index,
      label: label ?? wavelength_id ?? `Channel ${index + 1}`,
      wavelengthId: wavelength_id,
      color: color ? normaliseColor(color) : defaultColor(index, count),
      window: window && window.end > window.start ? window : undefined,
      active: active ?? true,
      inverted
    };
  });
}

export type ChannelEntry = JsonObject & { label: string };

/** The `omero.channels` entry for a channel whose pixels can range over `limits`. */
export function channelEntry(
  channel: Omit<Channel, 'index'>,
  limits: [number, number]
): ChannelEntry {
  const [min, max] = limits.every(Number.isFinite)
    ? limits
    : [channel.window?.start ?? 0, channel.window?.end ?? 1];
  const { start, end } = channel.window ?? { start: min, end: max };
  return {
    label: channel.label,
    wavelength_id: channel.wavelengthId,
    color: channel.color,
    window: { min, max, start, end },
    active: channel.active
  };
}

/** What makes channels of different wells the same channel. */
export function channelKey({ wavelengthId, index }: Channel): string {
  return wavelengthId === undefined ? `index:${index}` : `wavelength:${wavelengthId}`;
}
