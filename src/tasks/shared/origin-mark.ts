import { relative } from 'node:path';
import { digestOf } from '$lib/disk/listing';
import { isS3 } from '$lib/text/paths';

/**
 * Kept in an output, so that a rerun replaces only what was made from the same `source`. It stays
 * the same when both are moved together.
 */
export const originMark = (output: string, source: string): string =>
  digestOf(isS3(output) || isS3(source) ? source : relative(output, source));
