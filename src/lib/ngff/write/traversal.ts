import { cellsOver, intersection, wholeOf, type GridCell } from '../../imaging/patch';
import { bytesPerPixel } from '../../imaging/pixel-type';
import type { Rectangle } from '../../imaging/plane';
import type { PlanePosition, Volume } from '../volume';
import type { ChunkSink } from './chunk-assembler';

const TILE_BYTES = 8 * 2 ** 20;
/** For the planes of a slab together. The decoded blocks under a tile must fit their cache. */
const SLAB_TILE_BYTES = 32 * 2 ** 20;
/** For the chunks that are open at once, where the source alone asks for a deep slab. */
const OPEN_BYTES = 192 * 2 ** 20;

/** The order of work that keeps few chunks open: slab by slab, then tile by tile, then plane by plane. */
export interface Traversal {
  slab: PlanePosition;
  /** They start at multiples of the coarsest level's pixel, so each can be halved by itself. */
  tiles: Rectangle[];
}

const roundUp = (length: number, unit: number): number => unit * Math.ceil(length / unit);
/** To a multiple of `unit`, unless that would leave nothing. */
const roundDown = (length: number, unit: number): number =>
  length < unit ? length : unit * Math.floor(length / unit);

/** Planes that share a block of the source, or a file of the output, are worked on together. */
function slabOf({ size, block, pixelType }: Volume, sinks: ChunkSink[]): PlanePosition {
  const openPixels = sinks.reduce((sum, { chunk }) => sum + chunk.x * chunk.y, 0);
  let room = OPEN_BYTES / bytesPerPixel(pixelType) / openPixels;
  const along = (axis: keyof PlanePosition): number => {
    // What spans the whole plane stays open whatever the order.
    const depths = sinks.flatMap(({ size, chunk, shard = chunk }) =>
      [chunk, shard].filter(({ x, y }) => x < size.x || y < size.y).map((each) => each[axis])
    );
    const needed = Math.max(1, ...depths);
    const wanted = Math.min(block[axis], size[axis], Math.max(1, Math.floor(room)));
    room /= wanted;
    return roundUp(wanted, needed);
  };
  return { z: along('z'), c: along('c'), t: along('t') };
}

/** Interleaves the bits of column and row, so that the tiles under each coarser chunk follow each other. */
function zOrder({ column, row }: GridCell): number {
  let order = 0;
  for (let bit = 0; bit < 26; bit++)
    order += (((column >> bit) & 1) + 2 * ((row >> bit) & 1)) * 4 ** bit;
  return order;
}

export function planTraversal(volume: Volume, sinks: ChunkSink[]): Traversal {
  const { size, block, pixelType } = volume;
  const slab = slabOf(volume, sinks);
  const planes = Math.min(slab.t, size.t) * Math.min(slab.c, size.c) * Math.min(slab.z, size.z);
  const pixels = Math.min(TILE_BYTES, SLAB_TILE_BYTES / planes) / bytesPerPixel(pixelType);
  const [{ chunk }] = sinks;
  const unit = 2 ** (sinks.length - 1);
  const edge = 2 ** Math.floor(Math.log2(pixels) / 2);
  // A strip as wide as the image makes the tiles as wide, so that it is decoded once.
  const wide = Math.min(size.x, roundUp(Math.max(block.x, roundDown(edge, chunk.x)), chunk.x));
  const x = roundUp(wide, unit);
  const y = roundUp(roundDown(2 ** Math.floor(Math.log2(Math.max(1, pixels / x))), chunk.y), unit);
  const whole = wholeOf(size);
  const tiles = cellsOver(whole, { x, y })
    .sort((a, b) => zOrder(a) - zOrder(b))
    .flatMap((cell) => intersection(cell, whole) ?? []);
  return { slab, tiles };
}
