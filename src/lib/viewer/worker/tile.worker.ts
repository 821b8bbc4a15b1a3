import { expose, transfer } from 'comlink';
import type { DisplayRange } from '$lib/imaging/contrast';
import { httpStore } from '$lib/zarr/http-store';
import type { Reading, RenderedTile, Scene, Source, TilePlace, View } from '../scene';
import { decodeInParallel } from './decoder-pool';
import { OpenScene } from './open-scene';
import { renderTile } from './render-tile';

let current: OpenScene;
let openings = 0;

const tileWorker = {
  /** The other calls need this to have succeeded once. The latest call wins. */
  async open({ url, name }: Source, acquisition?: number): Promise<Scene> {
    const opening = ++openings;
    const { opened, scene } = await OpenScene.open(httpStore(url, name), acquisition);
    if (opening === openings) current = opened;
    return scene;
  },

  async render(tile: TilePlace, view: View): Promise<RenderedTile> {
    const rendered = await renderTile(current.sampler, current.images, tile, view);
    return transfer(rendered, [rendered.bitmap]);
  },

  read: (x: number, y: number, view: View): Promise<Reading | undefined> =>
    current.read(x, y, view),

  autoWindow: (key: string, t: number, z: number): Promise<DisplayRange> =>
    current.autoWindow(key, { t, z })
};

export type TileWorker = typeof tileWorker;

decodeInParallel();
expose(tileWorker);
