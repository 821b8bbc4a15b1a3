import { countOf } from '$lib/text/wording';
import { openArray, readChunk, type ZarrArray } from '../../zarr/array';
import { product } from '../../zarr/array-metadata';
import type { Store } from '../../zarr/store';
import { joinPath, type Inspection } from './inspection';

const MAX_CHUNKS_PER_LEVEL = 1_000_000;
/** Levels are decoded whole while this allowance lasts, so a small store is checked in full. */
const ALLOWANCE = { chunks: 2000, values: 2 ** 27 };

class AbsentChunk extends Error {}

function isAbsence(error: unknown): boolean {
  return error instanceof AbsentChunk || (error instanceof Error && isAbsence(error.cause));
}

/** zarrita would fill an absent chunk with its default, which is slow and looks like success. */
function throwingOnAbsentChunks(store: Store): Store {
  const insist = (key: string, bytes?: Uint8Array): Uint8Array | undefined => {
    if (bytes || !/\/c$|\d$/.test(key)) return bytes;
    throw new AbsentChunk();
  };
  const getRange = store.getRange?.bind(store);
  return {
    location: store.location,
    child: (path) => store.child(path),
    get: async (key, options) => insist(key, await store.get(key, options)),
    getRange:
      getRange && (async (key, range, options) => insist(key, await getRange(key, range, options)))
  };
}

function* everyChunk(grid: number[]): Generator<number[]> {
  const strides = grid.map((_, axis) => product(grid.slice(axis + 1)));
  const count = product(grid);
  for (let index = 0; index < count; index++) {
    yield grid.map((size, axis) => Math.floor(index / strides[axis]) % size);
  }
}

const firstMiddleAndLast = (grid: number[]): number[][] =>
  [0, 0.5, 1].map((fraction) => grid.map((size) => Math.floor((size - 1) * fraction)));

/** Decodes the chunks of one level after another. */
export class ChunkChecker {
  private readonly allowance = { ...ALLOWANCE };

  constructor(
    private readonly inspection: Inspection,
    private readonly decodeAll: boolean
  ) {}

  async check(path: string): Promise<void> {
    const { inspection } = this;
    let array: ZarrArray;
    try {
      array = await openArray(
        throwingOnAbsentChunks(inspection.root.child(path)),
        inspection.format
      );
    } catch (error) {
      return inspection.reportFailure(path, error);
    }
    if (array.shape.includes(0)) {
      return inspection.report('warning', path, 'This level has no pixels: one of its sizes is 0.');
    }
    const grid = array.shape.map((size, axis) => Math.ceil(size / array.chunks[axis]));
    const count = product(grid);
    const whole = this.canDecodeWhole(path, count, product(array.chunks));
    const sample = firstMiddleAndLast(grid);
    if (!whole) inspection.totals.chunksSkipped += count - sample.length;
    let found = false;
    for (const coordinates of whole ? everyChunk(grid) : sample) {
      if (await this.decode(array, path, coordinates)) found = true;
    }
    if (!found) await this.explainEmptiness(path, grid.length, whole);
  }

  private canDecodeWhole(path: string, count: number, chunkValues: number): boolean {
    if (this.decodeAll) {
      if (count <= MAX_CHUNKS_PER_LEVEL) return true;
      this.inspection.report(
        'note',
        path,
        `This level has more than ${countOf(MAX_CHUNKS_PER_LEVEL, 'chunk')}, so only a sample was decoded.`
      );
      return false;
    }
    if (count <= 3) return true;
    if (count > this.allowance.chunks || count * chunkValues > this.allowance.values) return false;
    this.allowance.chunks -= count;
    this.allowance.values -= count * chunkValues;
    return true;
  }

  /** Gives whether the chunk is there, sound or not. */
  private async decode(array: ZarrArray, path: string, coordinates: number[]): Promise<boolean> {
    try {
      await readChunk(array, coordinates);
      this.inspection.totals.chunksDecoded++;
    } catch (error) {
      if (isAbsence(error)) return false;
      this.inspection.reportFailure(path, error, `chunk [${coordinates.join(', ')}]`);
    }
    return true;
  }

  /** The first chunk was not under its proper name, so look for it under the others. */
  private async explainEmptiness(path: string, rank: number, triedAll: boolean): Promise<void> {
    const { inspection } = this;
    const origin = Array<string>(rank).fill('0');
    const names = [origin, ['c', ...origin]].flatMap((parts) => [parts.join('.'), parts.join('/')]);
    for (const name of names) {
      const bytes = await Promise.resolve(inspection.root.child(path).get(`/${name}`)).catch(
        () => undefined
      );
      if (!bytes) continue;
      const setting = inspection.format === 2 ? 'dimension_separator' : 'chunk_key_encoding';
      return inspection.report(
        'error',
        joinPath(path, name),
        `The chunks are not named as their array says, so the image would look empty. Correct "${setting}" in the array's metadata.`
      );
    }
    if (triedAll)
      inspection.report(
        'note',
        path,
        'This level has no chunks, so every pixel has the fill value.'
      );
  }
}
