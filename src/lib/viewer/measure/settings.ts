import * as z from 'zod/mini';
import { maybe } from '../maybe';

export const STATISTICS = ['count', 'mean', 'median', 'sum'] as const;
export type Statistic = (typeof STATISTICS)[number];

const objectRef = z.object({ image: z.string(), id: z.string() });
const filter = z.object({ field: z.string(), rule: z.string() });

/** How measurements are looked at. It is part of the address. */
export const measureSettings = z.object({
  /** The panel is closed without one. */
  tab: maybe(z.enum(['plate', 'histogram', 'scatter', 'table', 'layout', 'export'])),
  table: maybe(z.string()),
  colorBy: maybe(z.string()),
  range: maybe(
    z
      .object({ start: z.number(), end: z.number() })
      .check(z.refine(({ start, end }) => start < end))
  ),
  statistic: maybe(z.enum(STATISTICS)),
  /** The feature of the heat map and the histogram too. */
  x: maybe(z.string()),
  y: maybe(z.string()),
  isLogX: maybe(z.boolean()),
  isLogY: maybe(z.boolean()),
  groupBy: maybe(z.string()),
  /** The selection is the objects that pass them all. */
  filters: maybe(z.array(filter)),
  sort: maybe(z.object({ field: z.string(), isDescending: z.boolean() })),
  picked: maybe(objectRef)
});

export type MeasureSettings = z.infer<typeof measureSettings>;
export type Tab = NonNullable<MeasureSettings['tab']>;
export type Filter = z.infer<typeof filter>;
/** The path of its image in the store, and its entry in the table's index. */
export type ObjectRef = z.infer<typeof objectRef>;
export type Sort = MeasureSettings['sort'];
