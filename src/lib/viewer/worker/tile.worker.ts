import { expose, transfer, type ProxyMarked } from 'comlink';
import type { Scene, Source } from '../scene';
import { decodeInParallel } from './decoder-pool';
import { OpenStore } from './open-store';

let current: OpenStore | undefined;
let openings = 0;

const tileWorker = {
  /** Makes `store` show this source, unless a later call has begun meanwhile. */
  async open(
    source: Source,
    part: string | undefined,
    onScene: (scene: Scene) => void
  ): Promise<Scene> {
    const opening = ++openings;
    const opened = await OpenStore.open(source, part, onScene);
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
