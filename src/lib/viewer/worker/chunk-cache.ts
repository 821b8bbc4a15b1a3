import { LRUCache } from 'lru-cache';
import type { Chunk } from '$lib/ngff/level';
import { recycle } from '$lib/zarr/buffers';

/** Enough for the corner where four of Fractal's chunks meet, in three channels. */
const CACHE_BYTES = 160 * 2 ** 20;

interface Load {
  chunk: Promise<Chunk>;
  stopper: AbortController;
  users: number;
}

/** Decoded chunks, within a fixed budget. A read is shared, and cancelled once nobody waits for it. */
export class ChunkCache {
  private readonly loads = new Map<string, Load>();
  private readonly chunks = new LRUCache<string, Chunk>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ data }) => data.byteLength + 500,
    // Readers use a chunk in the same task in which they get it, so the next task is safe.
    dispose: ({ data }) => setTimeout(() => recycle(data))
  });

  async get(
    key: string,
    read: (signal: AbortSignal) => Promise<Chunk>,
    signal?: AbortSignal
  ): Promise<Chunk> {
    const known = this.chunks.get(key);
    if (known) return known;
    signal?.throwIfAborted();
    const load = this.loads.get(key) ?? this.start(key, read);
    load.users++;
    const leave = (): void => {
      if (--load.users > 0) return;
      this.loads.delete(key);
      load.stopper.abort();
    };
    signal?.addEventListener('abort', leave);
    return load.chunk.finally(() => signal?.removeEventListener('abort', leave));
  }

  private start(key: string, read: (signal: AbortSignal) => Promise<Chunk>): Load {
    const stopper = new AbortController();
    const chunk = read(stopper.signal)
      .then((loaded) => (this.chunks.set(key, loaded), loaded))
      .finally(() => this.loads.get(key)?.stopper === stopper && this.loads.delete(key));
    const load = { chunk, stopper, users: 0 };
    this.loads.set(key, load);
    return load;
  }
}
