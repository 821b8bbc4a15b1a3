import { contains } from '$lib/imaging/plane';
import type { Point, Position, Reading, View } from '../scene';
import type { OpenScene } from './open-scene';
import { colorOf } from './paint-labels';
import type { PlacedImage } from './placed-image';
import { measurementsOf } from './tables';

export async function imageAt(scene: OpenScene, point: Point): Promise<PlacedImage | undefined> {
  const well = scene.grid.wells.find((each) => contains(scene.grid.areaOf(each), point));
  return well && (await scene.imagesOf(well)).find(({ area }) => contains(area, point));
}

export function positionIn(placed: PlacedImage, point: Point): Position {
  const [x, y] = [placed.toPixels('x')(point.x), placed.toPixels('y')(point.y)];
  const { finest, pyramid } = placed.levels;
  return {
    well: placed.place.well || undefined,
    pixel: { x: Math.floor(x), y: Math.floor(y) },
    micrometres: pyramid.multiscale.calibrated
      ? { x: x * finest.pixelSize.x, y: y * finest.pixelSize.y }
      : undefined
  };
}

/** Reads the finest level, whatever is drawn, so that values and ids are exact. */
export async function readingIn(
  scene: OpenScene,
  placed: PlacedImage,
  { x, y }: Point,
  view: View,
  signal: AbortSignal
): Promise<Reading> {
  const { sampler } = scene;
  const point = { x: { first: x, step: 0, count: 1 }, y: { first: y, step: 0, count: 1 } };
  const values = view.channels.map(async ({ key, visible }) => {
    const channel = placed.channelIndex(key);
    const found =
      visible &&
      channel !== undefined &&
      (await sampler.sample(placed, { channel }, view, point, signal));
    return found ? [[key, found[0]]] : [];
  });
  const objects = view.labels.map(async ({ name, visible, only }) => {
    const label = visible && (await placed.label(name).catch(() => undefined));
    const found =
      label && (await sampler.sample(placed, { label: label.levels }, view, point, signal))?.[0];
    if (!found) return [];
    const id = sampler.ids.textOf(found);
    if (only.length > 0 && !only.includes(id)) return [];
    // An object keeps its id on screen even if its tables cannot be read.
    const measurements = await measurementsOf(placed, name, id, scene.note).catch(() => []);
    return [{ label: name, id, color: colorOf(found, label.colors).slice(0, 3), measurements }];
  });
  const [foundValues, foundObjects] = await Promise.all([
    Promise.all(values),
    Promise.all(objects)
  ]);
  return { values: Object.fromEntries(foundValues.flat()), objects: foundObjects.flat() };
}
