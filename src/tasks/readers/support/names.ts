import { basename } from 'node:path';
import type { Entry } from './survey';

const EXTENSION =
  /(\.companion)?(\.ome)?(\.(tiff?|tf[28]|btf|stk|png|ims|xml|zarr))?(\.zip|\.ozx)?$/i;

/** A file's name without the extensions of its format. */
export const stemOf = (path: string): string =>
  basename(path).replace(EXTENSION, '') || basename(path);

export const isThumbnail = ({ name }: Entry): boolean =>
  /(^|[^a-z])thumb(nail|s)?(?![g-z])/i.test(name);

/** Such a file is missed if it cannot be read. Any other is only used if its first bytes are an image's. */
export const isNamedAsImage = ({ name }: Entry): boolean =>
  /\.(tiff?|tf[28]|btf|png|ims)$/i.test(name);
