import { wrap, type Remote } from 'comlink';
import type { Source } from '../scene';
import type { TileWorker } from './tile.worker';

/** What the top bar and the side panel take of a window. A wrong guess costs only the head start. */
const CONTROLS = { width: 288, height: 52 };

export interface RunningWorker {
  thread: Worker;
  /** There must be only one: Comlink closes the worker's end when a wrapper is collected. */
  worker: Remote<TileWorker>;
}

let early: RunningWorker | undefined;

function spawn(): RunningWorker {
  // Vite finds the worker's code by this exact form of expression.
  const thread = new Worker(new URL('./tile.worker.ts', import.meta.url), { type: 'module' });
  return { thread, worker: wrap<TileWorker>(thread) };
}

/** Begins to load the overview of `source`, while the page that will show it is still starting. */
export function startEarly(source: Source): void {
  const stage = { width: innerWidth - CONTROLS.width, height: innerHeight - CONTROLS.height };
  early = spawn();
  void early.worker.prepare(source, stage, devicePixelRatio);
}

export function startTileWorker(): RunningWorker {
  const running = early ?? spawn();
  early = undefined;
  return running;
}
