import { expose, transfer, type ProxyMarked } from 'comlink';
import type { Scene, Source } from '../scene';
import { decodeInParallel } from './decoder-pool';
import { OpenStore } from './open-store';

let current: OpenStore | undefined;
let prepared: { key: string; store: Promise<OpenStore> } | undefined;
let openings = 0;

const tileWorker = {
  /** Opens a source and loads its overview, for the `open` that is about to come. */
  prepare(source: Source, stage: { width: number; height: number }, pixelRatio: number): void {
    prepared = { key: JSON.stringify(source), store: OpenStore.open(source, undefined) };
    // That `open` reports any failure.
    prepared.store.then(
      (store) => store.loadOverview(stage, pixelRatio),
      () => {}
    );
  },

  /** Makes `store` show this source, unless a later call has begun meanwhile. */
  async open(
    source: Source,
    part: string | undefined,
    onScene: (scene: Scene) => void
  ): Promise<Scene> {
    const opening = ++openings;
    const isPrepared = part === undefined && prepared?.key === JSON.stringify(source);
    const pending = (isPrepared && prepared?.store) || OpenStore.open(source, part);
    prepared = undefined;
    const opened = await pending;
    opened.watch(onScene);
    if (opening === openings) {
      current?.close();
      current = opened;
    }
    return opened.scene;
  },

  async render(...call: Parameters<OpenStore['render']>): ReturnType<OpenStore['render']> {
    const tile = await current?.render(...call);
    return tile && transfer(tile, [tile.rgba.buffer]);
  },

  get store(): OpenStore & ProxyMarked {
    return current as OpenStore & ProxyMarked;
  }
};

export type TileWorker = typeof tileWorker;

decodeInParallel();
expose(tileWorker);
