/** Vite finds the worker's code by this exact form of expression. */
export function startTileWorker(): Worker {
  return new Worker(new URL('./tile.worker.ts', import.meta.url), { type: 'module' });
}
