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

/** The folders of the user whom a task works for. It finds them as JSON in this variable. */
export const BOUNDS_VARIABLE = 'PLATEWORK_FOLDERS';

export interface Bounds {
  readable: string[];
  writable: string[];
}

/** How far the tasks that work for a user may reach. */
export interface Reach {
  /** Absent for `platework run`, whose user can reach all that it can. */
  bounds?: Bounds;
  /** Where relative paths start. */
  cwd: string;
  allowsWeb: boolean;
}

/** Lines of a log that start like this are shown to users as the cause, or as a warning. */
export const ERROR_PREFIX = 'ERROR: ';
export const WARNING_PREFIX = 'WARNING: ';

/** Any task may write such lines to say how far its unit has come. */
export const progressLine = (share: number): string => `PROGRESS: ${Math.floor(100 * share)}%`;

/** From 0 to 1, by the last such line of a log. */
export function progressIn(log: string): number {
  return Math.min(1, Number([...log.matchAll(/^PROGRESS: (\d+)%/gm)].at(-1)?.[1] ?? 0) / 100);
}

const PYTHON_ERROR = /^[\w.]*(Error|Exception)(:|$)/;
const MAX_CAUSE_LINES = 8;

/** What a failed task's log gives as the cause: its last error line, or the end of a Python traceback. */
export function causeIn(lines: string[]): string | undefined {
  const start = lines.findLastIndex(
    (line) => line.startsWith(ERROR_PREFIX) || PYTHON_ERROR.test(line)
  );
  if (start < 0) return undefined;
  if (lines[start].startsWith(ERROR_PREFIX)) return lines[start].slice(ERROR_PREFIX.length);
  // pydantic lists each wrong argument on further lines, with a link that says nothing more.
  return lines
    .slice(start)
    .filter((line) => !line.includes('errors.pydantic.dev'))
    .slice(0, MAX_CAUSE_LINES)
    .join('\n');
}
