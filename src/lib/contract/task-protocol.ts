import { z } from 'zod';
import { attributeValue, typeFilters, zarrUrl } from './images';
import { jsonObject } from './manifest';

const imageUpdate = z.object({
  zarr_url: zarrUrl,
  origin: zarrUrl.nullish(),
  /** Null deletes an attribute. */
  attributes: z.record(z.string(), attributeValue.nullable()).default({}),
  types: typeFilters.default({})
});

export const taskOutput = z.strictObject({
  image_list_updates: z.array(imageUpdate).default([]),
  image_list_removals: z.array(zarrUrl).default([])
});

export const initOutput = z.strictObject({
  parallelization_list: z
    .array(z.strictObject({ zarr_url: zarrUrl, init_args: jsonObject.default({}) }))
    .default([])
});

export type ImageUpdate = z.input<typeof imageUpdate>;
export type TaskOutput = z.infer<typeof taskOutput>;

/**
 * Started with this flag, a task that stays warm takes `WarmRequest`s on its IPC channel, one at a
 * time, and answers each with a `WarmReply`. It exits when the channel closes.
 */
export const WARM_FLAG = '--serve-units';

export interface WarmRequest {
  argsFile: string;
  outFile: string;
  logFile: string;
}

export interface WarmReply {
  exitCode: number;
}

/** Lines of a log that start like this are shown to users as the cause, or as a warning. */
export const ERROR_PREFIX = 'ERROR: ';
export const WARNING_PREFIX = 'WARNING: ';
