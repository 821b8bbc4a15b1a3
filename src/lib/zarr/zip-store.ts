import ZipFileStore, { BlobReader } from '@zarrita/storage/zip';
import { reasonOf, StoreError } from './errors';
import { explained, reach, refusal } from './http-store';
import { fromStoreRoot, keyedStore } from './keyed-store';
import type { Store } from './store';

/** Random access to an archive. */
export interface Archive {
  getLength(): Promise<number>;
  read(offset: number, length: number): Promise<Uint8Array<ArrayBuffer>>;
}

/** Splits `plate.zarr.zip/B/03` into the archive and the path inside it. A URL's query stays on the archive. */
export function splitArchivePath(path: string): { archive: string; inside: string } | undefined {
  const [, archive, inside = '', query = ''] =
    /^([^?]*?\.(?:zip|ozx))(?:\/([^?]*))?(\?.*)?$/i.exec(path) ?? [];
  return archive ? { archive: archive + query, inside } : undefined;
}

export const blobArchive = (blob: Blob): Archive => new BlobReader(blob) as Archive;

/** Reads by ranges. From a server that has none, the archive is taken whole. */
export async function httpArchive(url: string, location: string): Promise<Archive> {
  const ask = <T>(init: RequestInit, take: (response: Response) => Promise<T>): Promise<T> =>
    explained(location, async () => {
      const response = await reach(new Request(url, init), location);
      if (response.ok) return take(response);
      throw new StoreError(location, `could not be read. ${await refusal(response)}`);
    });
  const range = (offset: number, length: number): RequestInit => ({
    headers: { range: `bytes=${offset}-${offset + length - 1}` }
  });

  const { whole, total } = await ask(range(0, 1), async (response) => ({
    whole: response.status === 200 ? await response.blob() : undefined,
    total: Number(response.headers.get('content-range')?.split('/')[1])
  }));
  if (whole) return blobArchive(whole);
  return {
    // Other origins see `content-range` only if the server exposes it.
    getLength: async () =>
      total ||
      ask({ method: 'HEAD' }, async ({ headers }) => Number(headers.get('content-length'))),
    read: async (offset, length) =>
      length === 0
        ? new Uint8Array()
        : ask(
            range(offset, length),
            async (response) => new Uint8Array(await response.arrayBuffer())
          )
  };
}

/** Uncompressed entries are read by ranges too, so a shard in an archive costs no more than outside. */
export async function zipStore(archive: Archive, location: string): Promise<Store> {
  const files = new ZipFileStore(archive, {
    transformEntries: (entries) => Object.fromEntries(fromStoreRoot(Object.entries(entries)))
  });
  await files.has('/zarr.json').catch((cause: unknown) => {
    if (cause instanceof StoreError) throw cause;
    throw new StoreError(
      location,
      `is not a zip archive, or is cut short (${reasonOf(cause)}). Copy it again.`,
      { cause }
    );
  });
  return keyedStore(files, location);
}
