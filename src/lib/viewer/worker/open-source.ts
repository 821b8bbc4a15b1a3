import { readContents, type Contents } from '$lib/ngff/contents';
import { Batcher } from '$lib/zarr/batcher';
import { MissingError, StoreError } from '$lib/zarr/errors';
import { httpStore } from '$lib/zarr/http-store';
import { blobStore } from '$lib/zarr/keyed-store';
import type { Store } from '$lib/zarr/store';
import type { Source } from '../scene';

export interface OpenSource {
  contents: Contents;
  /** Present when the server takes batched reads. */
  batcher?: Batcher;
  /** Whether the server has answered 403 for a file. */
  wasForbidden(): boolean;
}

const ARCHIVE = /\.(zip|ozx)($|[/?])/i;

/** Undefined unless the source is an archive. Few are, so the code for them is loaded on demand. */
async function openArchive(source: Source): Promise<Store | undefined> {
  const isArchive =
    'files' in source
      ? source.files.length === 1 && ARCHIVE.test(source.files[0][0])
      : ARCHIVE.test(source.url);
  if (!isArchive) return undefined;
  const { blobArchive, httpArchive, splitArchivePath, zipStore } =
    await import('$lib/zarr/zip-store');
  if ('files' in source) return zipStore(blobArchive(source.files[0][1]), source.name);
  const parts = splitArchivePath(source.url);
  const name = splitArchivePath(source.name)?.archive ?? source.name;
  return (
    parts &&
    (await zipStore(await httpArchive(parts.archive, name), name)).child(
      decodeURIComponent(parts.inside)
    )
  );
}

export async function openSource(source: Source): Promise<OpenSource> {
  let forbidden: string | undefined;
  let batcher: Batcher | undefined;
  let store = await openArchive(source);
  if ('files' in source) {
    store ??= blobStore(source.files, source.name);
  } else if (!store) {
    const plain = httpStore(source.url, source.name, (reason) => (forbidden = reason));
    batcher = source.isOurs ? new Batcher(source.url) : undefined;
    store = batcher?.wrap(plain) ?? plain;
  }
  const contents = await readContents(store).catch((error: unknown) => {
    throw forbidden && error instanceof MissingError
      ? new StoreError(source.name, `may not be read. ${forbidden}`)
      : error;
  });
  return { contents, batcher, wasForbidden: () => forbidden !== undefined };
}
