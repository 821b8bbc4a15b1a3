// A process that works for one user keeps to that user's folders, wherever links lead it.
import { BOUNDS_VARIABLE, type Bounds } from '../contract/task-protocol';
import { StoreError } from '../zarr/errors';
import { digestOf } from './listing';
import { outermost, realPath, within } from './real-path';

type Test = (path: string) => boolean;

let current: { mayRead: Test; mayWrite: Test; digest: string } | undefined;
/** Scratch folders of the process's own. */
const granted = new Map<string, Test>();

/** Undefined lifts all bounds. */
export function confine(bounds: Bounds | undefined): void {
  granted.clear();
  current = bounds && {
    mayRead: within(bounds.readable),
    mayWrite: within(bounds.writable),
    digest: digestOf(outermost(bounds.readable).sort())
  };
}

export function confineAsTold(): void {
  const told = process.env[BOUNDS_VARIABLE];
  confine(told ? JSON.parse(told) : undefined);
}

/** Gives a function that takes the grant back. */
export function grant(folder: string): () => void {
  if (current) granted.set(folder, within([folder]));
  return () => granted.delete(folder);
}

const isGranted: Test = (path) => [...granted.values()].some((holds) => holds(path));

export const mayRead: Test = (path) => !current || current.mayRead(path) || isGranted(path);

/** What was cached under other bounds may tell of files that are out of these. */
export const digestOfBounds = (): string | undefined => current?.digest;

function refuse(path: string, verb: string): never {
  const way = path.startsWith('s3:') || realPath(path) === path ? 'is' : 'leads by a link';
  throw new StoreError(
    path,
    `${way} outside the folders that you may ${verb}. Use a copy inside them, or have that folder added.`
  );
}

export function requireReadable(path: string): void {
  if (!mayRead(path)) refuse(path, 'open');
}

export function requireWritable(path: string): void {
  if (current && !current.mayWrite(path) && !isGranted(path)) refuse(path, 'change');
}
