import { lstatSync, readFileSync, realpathSync, statSync, type Stats } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { z } from 'zod';
import { AlertError } from '$lib/client/alert-error';
import { fieldErrors } from '$lib/contract/endpoint';
import {
  encodeFrames,
  MAX_BATCH_ITEMS,
  type BatchAnswer,
  type BatchItem
} from '$lib/zarr/batch-protocol';
import { Thumbnails, type StoreFiles } from './thumbnails';

/** A larger file is better fetched alone, where it can be cached and cancelled. */
const MAX_FILE_BYTES = 256 * 1024;
/** The tables of a plate are all read at once and never called off, so larger files of theirs go along. */
const MAX_TABLE_BYTES = 2 * 2 ** 20;
/** Files are read synchronously, which is several times quicker, but only for this long at a time. */
const TURN_MS = 8;

const index = z.int().min(0);
const batch = z
  .array(
    z.union([
      z.string(),
      z.object({
        array: z.string(),
        format: z.literal([2, 3]),
        dimensions: z.string().regex(/^[tczyx_]{2,32}$/),
        t: index,
        c: index,
        z: index,
        halvings: z.int().min(1).max(16),
        isLabel: z.boolean()
      })
    ])
  )
  .max(MAX_BATCH_ITEMS);

/** Whatever leads out of the root throws, so it is declined and gets the full check when read alone. */
function filesBelow(root: string): StoreFiles {
  const realRoot = realpathSync.native(root);
  const checked = new Set([realRoot]);
  // Resolving every path in full would cost more than reading the files, so only links are resolved.
  function inspect(path: string): Stats | undefined {
    const folder = dirname(path);
    if (!checked.has(folder) && !inspect(folder)) return undefined;
    const details = lstatSync(path, { throwIfNoEntry: false });
    const isLink = details?.isSymbolicLink();
    if (isLink && !realpathSync.native(path).startsWith(realRoot + sep))
      throw new Error(`${path} leads outside the store.`);
    if (details) checked.add(path);
    return isLink ? statSync(path) : details;
  }
  const find = (path: string): { file: string; details: Stats } | undefined => {
    const file = join(realRoot, path);
    if (!file.startsWith(realRoot + sep)) throw new Error(`${path} is outside the store.`);
    const details = inspect(file);
    return details?.isFile() ? { file, details } : undefined;
  };
  return { root: realRoot, find };
}

async function answer(
  files: StoreFiles,
  thumbnails: Thumbnails,
  item: BatchItem
): Promise<BatchAnswer> {
  if (typeof item !== 'string') return thumbnails.read(item);
  const found = files.find(item);
  if (!found) return 'missing';
  const limit = item.includes('/tables/') ? MAX_TABLE_BYTES : MAX_FILE_BYTES;
  return found.details.size > limit ? 'declined' : readFileSync(found.file);
}

/** Answers a batch of reads below `root`, which the caller has found to be a readable store. */
export function batchResponse(root: string, body: unknown): Response {
  const parsed = batch.safeParse(body);
  if (!parsed.success) throw new AlertError({ detail: fieldErrors('body', parsed.error) }, 422);
  const items = parsed.data;
  const files = filesBelow(root);
  const thumbnails = new Thumbnails(files);
  let position = 0;
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller) {
      await nextTurn();
      const answers: [number, BatchAnswer][] = [];
      for (
        const end = performance.now() + TURN_MS;
        position < items.length && performance.now() < end;
        position++
      ) {
        answers.push([
          position,
          await answer(files, thumbnails, items[position]).catch(() => 'declined' as const)
        ]);
      }
      controller.enqueue(encodeFrames(answers));
      if (position === items.length) controller.close();
    }
  });
  return new Response(stream, {
    headers: { 'content-type': 'application/octet-stream', 'cache-control': 'no-store' }
  });
}
