import { z } from 'zod';
import { HEX_COLOR } from '../channels';

// What can be asked of a store, and what comes back. Paths start at the store that was opened.

const name = (what: string) =>
  z.string().trim().min(1, `Give ${what}.`).max(100, 'Use at most 100 characters.');
const positive = z.number().positive('Type a number above 0.');
const plane = z.int('Type a whole number.').min(0, 'That is before the first.');

const channelEdit = z.strictObject({
  /** See `channelKey`. */
  key: z.string(),
  label: name('the channel a name').optional(),
  wavelengthId: name('the channel a wavelength id').optional(),
  color: z.string().regex(HEX_COLOR, 'Use six hex digits, such as 00FFFF.').optional(),
  window: z
    .strictObject({ start: z.number(), end: z.number() })
    .refine(({ start, end }) => start < end, 'The display range must end above its start.')
    .optional(),
  active: z.boolean().optional()
});

const axisEdit = z.strictObject({
  /** Its present name. */
  key: z.string(),
  name: name('the axis a name').optional(),
  type: z.enum(['time', 'channel', 'space']).optional(),
  /** Empty for none. */
  unit: z.string().optional(),
  pixelSize: positive.optional(),
  /** This and `translation` make up the root transform. */
  scale: positive.optional(),
  translation: z.number().optional()
});

/** Widens an edit from its first image. */
const scope = z.enum(['image', 'well', 'acquisition', 'plate']).default('image');

const metadataEdit = z.strictObject({
  kind: z.literal('metadata'),
  /** The store itself is the empty path. */
  images: z.array(z.string()).min(1),
  scope,
  /** The first image's description as JSON, as it was when the user began. */
  seen: z.string().optional(),
  name: name('the image a name').optional(),
  defaultZ: plane.optional(),
  defaultT: plane.optional(),
  creator: z.strictObject({ name: z.string().trim(), version: z.string().trim() }).optional(),
  channels: z.array(channelEdit).default([]),
  axes: z.array(axisEdit).default([]),
  rescalesRegions: z.boolean().default(false)
});

const regionsEdit = z.strictObject({
  kind: z.literal('regions'),
  table: name('the table a name').regex(
    /^(?!zarr\.json$)\w([\w .-]*\w)?$|^$/,
    'Use only letters, digits, spaces, dots, - and _, with a letter or digit at each end.'
  ),
  scope,
  regions: z
    .array(
      z.strictObject({
        image: z.string(),
        name: name('the region a name'),
        /** In the image's finest pixels. */
        box: z.strictObject({ x: z.number(), y: z.number(), width: positive, height: positive })
      })
    )
    .min(1)
});

const layoutEdit = z.strictObject({
  kind: z.literal('layout'),
  wells: z.array(z.strictObject({ row: z.string(), column: z.string() })).min(1),
  /** Each has a value for every well. */
  conditions: z
    .array(
      z.strictObject({
        name: name('the condition a name'),
        values: z.array(z.union([z.string(), z.number(), z.null()]))
      })
    )
    .min(1)
});

export const storeEdit = z.discriminatedUnion('kind', [metadataEdit, regionsEdit, layoutEdit]);

export type Scope = z.infer<typeof scope>;
export type ChannelEdit = z.infer<typeof channelEdit>;
export type AxisEdit = z.infer<typeof axisEdit>;
export type MetadataEdit = z.infer<typeof metadataEdit>;
export type RegionsEdit = z.infer<typeof regionsEdit>;
export type LayoutEdit = z.infer<typeof layoutEdit>;
export type MetadataRequest = z.input<typeof metadataEdit>;
export type EditRequest = z.input<typeof storeEdit>;

export interface Difference {
  subject: string;
  from: string;
  to: string;
  /** How many images it applies to. */
  images: number;
}

/** A name that steps of a workflow may refer to. */
export interface Rename {
  of: 'label' | 'wavelengthId';
  from: string;
}

export interface Plan {
  summary: string;
  differences: Difference[];
  renames: Rename[];
  /** Tables whose sizes and positions no longer fit the pixels. */
  stale: { name: string; holdsRegions: boolean }[];
  notes: string[];
}

export interface Preview extends Plan {
  files: number;
  /** A save that names it goes ahead only if it would do exactly this. */
  fingerprint: string;
}

export interface EditStatus {
  /** Why the store cannot be changed. */
  readOnly?: string;
  /** The summary of a save that was cut short. */
  interrupted?: string;
  /** What undo would take back. */
  latest?: { id: string; summary: string };
}
