import type { AbsolutePath, AsyncReadable } from 'zarrita';
import { StoreError } from './errors';

/**
 * A zarrita store that can be narrowed to a subfolder. Nodes are always opened at the root of a
 * narrowed store, because zarrita joins paths as URLs and so misreads `#`, `?` and `%` in names.
 */
export interface Store extends AsyncReadable {
  /** A path or URL, for messages. */
  readonly location: string;
  child(path: string): Store;
}

export interface WritableStore extends Store {
  /** The caller may use `bytes` again once this has settled. */
  set(key: AbsolutePath, bytes: Uint8Array): Promise<void>;
  /** On a store that takes up interrupted work: whether an earlier run wrote this file whole. */
  isFinished?(key: AbsolutePath): boolean;
  child(path: string): WritableStore;
}

export interface EditableStore extends WritableStore {
  /** Removes every file in it. */
  clear(): void;
  child(path: string): EditableStore;
}

/** Splits a path that came from metadata, refusing one that leads out of the store. */
export function childSegments(location: string, path: string): string[] {
  const segments = path.split('/').filter((segment) => segment !== '' && segment !== '.');
  if (segments.some((segment) => segment.split('\\').includes('..'))) {
    throw new StoreError(location, `refers to "${path}", which is outside it.`);
  }
  return segments;
}
