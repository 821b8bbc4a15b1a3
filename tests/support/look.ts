import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { splitSlices } from '$lib/ngff/slices';
import { firstView } from '$lib/viewer/view';
import { OpenStore } from '$lib/viewer/worker/open-store';
import { serveFiles } from './file-server';
import { scratch } from './platework';

/** Opens a store over HTTP with the code that the viewer's worker runs, and gives ways to look at it. */
export async function look(path, { part, ...serving } = {}) {
  const { origin, requests } = await serveFiles('/', onTestFinished, serving);
  const { path: name, slices } = splitSlices(path);
  const url = origin + name.split('/').map(encodeURIComponent).join('/');
  const store = await OpenStore.open({ url, name, slices, isOurs: false }, part);
  const viewWith = (changes) => ({ ...firstView(store.scene), ...changes });

  /** The first tile at `step`, once every well in it has had its say about the layout. */
  async function draw(changes = {}, step = 1) {
    const tile = { x: 0, y: 0, step };
    const screen = { x: 0, y: 0, width: 256 * step, height: 256 * step };
    await store.render(tile, viewWith(changes));
    await store.render(tile, viewWith(changes));
    await store.survey([tile], viewWith(changes), screen);
    const { rgba, problems } = await store.render(tile, viewWith(changes));
    const { survey } = await store.survey([tile], viewWith(changes), screen);
    const at = (x, y) => [...rgba.subarray(4 * (256 * Math.floor(y) + Math.floor(x))).slice(0, 3)];
    const well = (wanted, dx = 1, dy = 1) => {
      const { area } = store.scene.plate.wells.find((each) => each.name === wanted);
      return at((area.x + dx) / step, (area.y + dy) / step);
    };
    return { at, well, problems, survey, notes: [...store.scene.notes, ...survey.notes].join(' ') };
  }

  const read = (x, y, changes) => store.read({ x: x + 0.5, y: y + 0.5 }, viewWith(changes));
  return {
    store,
    requests,
    draw,
    read,
    value: async (x, y, changes) => Object.values((await read(x, y, changes)).values)[0],
    id: async (x, y, changes) => (await read(x, y, changes)).objects[0]?.id
  };
}

export const somewhere = (name = 'a.zarr') => join(scratch(onTestFinished), name);
export const grey = (level) => [level, level, level];
export const BACKDROP = [0x14, 0x18, 0x1e];
