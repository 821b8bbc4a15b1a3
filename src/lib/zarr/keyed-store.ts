import type { AsyncReadable } from 'zarrita';
import { childSegments, type Store } from './store';

const ROOT_FILE = /(^|\/)(\.zgroup|\.zattrs|\.zarray|zarr\.json)$/;

/** A store over files that are all addressed from one root, as in an archive. */
export function keyedStore(files: AsyncReadable, location: string, prefix = ''): Store {
  return {
    location,
    get: (key, options) => files.get(`/${prefix}${key.slice(1)}`, options),
    getRange: async (key, range, options) =>
      files.getRange?.(`/${prefix}${key.slice(1)}`, range, options),
    child(path) {
      const segments = childSegments(location, path);
      return keyedStore(
        files,
        [location, ...segments].join('/'),
        prefix + segments.map((each) => `${each}/`).join('')
      );
    }
  };
}

/**
 * Names files from the store's root, which is the shallowest folder with Zarr metadata. People zip
 * or drop a store with folders around it, and Windows tools write backslashes.
 */
export function fromStoreRoot<T>(entries: [path: string, file: T][]): Map<string, T> {
  const named = entries.map(
    ([path, file]) => [path.replaceAll('\\', '/').replace(/^\.?\//, ''), file] as const
  );
  let root: string | undefined;
  for (const [path] of named) {
    const folder = ROOT_FILE.test(path) ? path.slice(0, path.lastIndexOf('/') + 1) : undefined;
    if (folder !== undefined && (root === undefined || folder.length < root.length)) root = folder;
  }
  const prefix = root ?? '';
  return new Map(
    named
      .filter(([path]) => path.startsWith(prefix))
      .map(([path, file]) => [path.slice(prefix.length), file])
  );
}

/** The files of a folder that was dropped on the page. */
export function blobStore(entries: [path: string, file: Blob][], location: string): Store {
  const files = fromStoreRoot(entries);
  const bytesOf = async (blob: Blob | undefined): Promise<Uint8Array | undefined> =>
    blob && new Uint8Array(await blob.arrayBuffer());
  return keyedStore(
    {
      get: (key) => bytesOf(files.get(key.slice(1))),
      getRange(key, range) {
        const file = files.get(key.slice(1));
        return bytesOf(
          'suffixLength' in range
            ? file?.slice(-range.suffixLength)
            : file?.slice(range.offset, range.offset + range.length)
        );
      }
    },
    location
  );
}
