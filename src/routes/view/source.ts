import { dataAddress } from '$lib/client/data-address';
import { splitSlices } from '$lib/ngff/slices';
import { isS3, unquoted } from '$lib/text/paths';
import type { Source } from '$lib/viewer/scene';

/** A path of the server or a web address, as people paste it, perhaps with `?slices=`. */
export function sourceOf(typed: string): Source & { url: string; isOurs: boolean } {
  const { path, slices } = splitSlices(unquoted(typed.trim()));
  const name = path.replace(/(?<=.)\/+$/, '');
  const isOnWeb = /^https?:\/\//i.test(name);
  // The server passes on objects of S3, but neither batches nor edits them.
  return { name, slices, isOurs: !isOnWeb && !isS3(name), url: isOnWeb ? name : dataAddress(name) };
}

/** Slices may also stand beside the source, as they do in an address that was typed by hand. */
export function sourceInAddress(search: URLSearchParams): string | null {
  const [source, slices] = [search.get('source'), search.get('slices')];
  return source && slices ? `${source}${source.includes('?') ? '&' : '?'}slices=${slices}` : source;
}
