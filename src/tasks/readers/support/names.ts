import { basename } from 'node:path';
import type { Entry } from './survey';

const EXTENSION =
  /(\.companion)?(\.ome)?(\.(tiff?|tf[28]|btf|stk|png|ims|xml|zarr))?(\.zip|\.ozx)?$/i;

/** A file's name without the extensions of its format. */
export const stemOf = (path: string): string =>
  basename(path).replace(EXTENSION, '') || basename(path);

/** The words that all the names start with, so that a set is named alike from any of its files. */
export function sharedStem(paths: string[]): string {
  const [first, ...others] = paths.map((path) => stemOf(path).split(/(?=[-_ .])/));
  const end = first.findIndex((word, i) => others.some((words) => words[i] !== word));
  return first.slice(0, end < 0 ? undefined : end).join('');
}

export const isThumbnail = ({ name }: Entry): boolean =>
  /(^|[^a-z])thumb(nail|s)?(?![g-z])/i.test(name);

/** Such a file is missed if it cannot be read. Any other is only used if its first bytes are an image's. */
export const isNamedAsImage = ({ name }: Entry): boolean =>
  /\.(tiff?|tf[28]|btf|png|ims)$/i.test(name);

export const isOfUnreadFormat = ({ name }: Entry): boolean =>
  /\.(nd2|czi|lif|oi[bfr]|vsi|dv|jpe?g|jp2|bmp|gif|avi|mrc|dcm|ndpi)$/i.test(name);
