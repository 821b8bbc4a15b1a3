import { LRUCache } from 'lru-cache';

const BUDGET = 128 * 2 ** 20;
/** A tile can touch this many blocks however large they are, so there is always room for them. */
const LEAST_BLOCKS = 4;

/** Decoded chunks, strips or tiles, so that one that holds several planes or tiles is decoded once. */
export class BlockCache {
  /** How many blocks have been decoded. */
  decoded = 0;
  private readonly blocks: LRUCache<string, { data: ArrayBufferView }>;

  constructor(readonly budget: number = BUDGET) {
    this.blocks = new LRUCache({
      maxSize: budget,
      sizeCalculation: ({ data }) =>
        Math.ceil(Math.min(data.byteLength + 256, budget / LEAST_BLOCKS))
    });
  }

  /** A block that the caller uses up is not worth keeping. */
  async get<Block extends { data: ArrayBufferView }>(
    key: string,
    isUsedUp: boolean,
    decode: () => Block | Promise<Block>
  ): Promise<Block> {
    const known = this.blocks.get(key);
    if (known) return known as Block;
    const block = await decode();
    this.decoded++;
    if (!isUsedUp) this.blocks.set(key, block);
    return block;
  }
}
