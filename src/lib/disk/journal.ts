import { z } from 'zod';
import { StoreError } from '../zarr/errors';
import { childSegments } from '../zarr/store';
import type { FileChange } from './draft';

/** Every file of an edit as it was and as it is to be, so that it can be finished or taken back. */
export interface Journal {
  summary: string;
  /** The id of the edit that this one takes back. */
  undoes?: string;
  changes: FileChange[];
}

// One JSON value on each line: a header, then the files with their bytes in base64.
const header = z.object({
  format: z.literal(1),
  summary: z.string(),
  undoes: z.string().regex(/^\d+$/).optional(),
  files: z.int()
});
const bytes = z
  .string()
  .optional()
  .transform((text) => (text === undefined ? text : Buffer.from(text, 'base64')));
const change = z.object({ path: z.string(), before: bytes, after: bytes });

export function encodeJournal({ changes, ...about }: Journal): Buffer {
  const line = (value: object): Buffer => Buffer.from(`${JSON.stringify(value)}\n`);
  return Buffer.concat([
    line({ format: 1, ...about, files: changes.length }),
    ...changes.map(({ path, before, after }) =>
      line({ path, before: before?.toString('base64'), after: after?.toString('base64') })
    )
  ]);
}

/** A journal in a store may come from anyone, so its paths are checked. */
export function decodeJournal(encoded: Buffer, location: string): Journal {
  const lines: unknown[] = [];
  try {
    for (let at = 0, end; (end = encoded.indexOf('\n', at)) >= 0; at = end + 1)
      lines.push(JSON.parse(encoded.toString('utf8', at, end)));
    const { summary, undoes, files } = header.parse(lines[0]);
    const changes = z.array(change).length(files).parse(lines.slice(1));
    return {
      summary,
      undoes,
      changes: changes.map(({ path, before, after }) => ({
        path: childSegments(location, path).join('/'),
        before,
        after
      }))
    };
  } catch (cause) {
    const problem =
      'should record an edit, but is damaged. Delete it, then check the store with "platework check".';
    throw new StoreError(location, problem, { cause });
  }
}

export const reversed = (changes: FileChange[]): FileChange[] =>
  changes.toReversed().map(({ path, before, after }) => ({ path, before: after, after: before }));
