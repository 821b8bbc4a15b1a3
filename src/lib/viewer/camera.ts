import type { Rectangle } from '$lib/imaging/plane';
import { centreOf, nearest } from './geometry';
import type { Point, Scene, SceneWell } from './scene';
import { wellNamed } from './wells';

/** Scene pixel (x, y) is at (left + x * scale, top + y * scale) of a stage that is `width` × `height` CSS pixels. */
export interface Camera {
  left: number;
  top: number;
  scale: number;
  width: number;
  height: number;
}

/** A point from its well's corner, which holds when wells move to make room. */
export interface PlaceInWell extends Point {
  well?: string;
}

/** The middle of the screen. */
export interface Anchor extends Partial<PlaceInWell> {
  /** Without it, the well is fitted. */
  scale?: number;
}

export function toScene({ left, top, scale }: Camera, { x, y }: Point): Point {
  return { x: (x - left) / scale, y: (y - top) / scale };
}

export function toScreen(
  { left, top, scale }: Camera,
  { x, y, width, height }: Rectangle
): Rectangle {
  return { x: left + x * scale, y: top + y * scale, width: width * scale, height: height * scale };
}

export function visibleArea(camera: Camera): Rectangle {
  return {
    ...toScene(camera, { x: 0, y: 0 }),
    width: camera.width / camera.scale,
    height: camera.height / camera.scale
  };
}

export function middleWell(camera: Camera, { plate }: Scene): SceneWell | undefined {
  return nearest(plate?.wells ?? [], centreOf(visibleArea(camera)));
}

export function placeInWell({ x, y }: Point, { plate }: Scene): PlaceInWell {
  const well = nearest(plate?.wells ?? [], { x, y });
  const rounded = (value: number): number => Number(value.toFixed(2));
  return {
    well: well?.name,
    x: rounded(x - (well?.area.x ?? 0)),
    y: rounded(y - (well?.area.y ?? 0))
  };
}

/** Undefined for a well that this scene does not have. */
export function pointOf({ well = '', x, y }: PlaceInWell, { plate }: Scene): Point | undefined {
  const corner = plate ? wellNamed(plate.wells, well)?.area : { x: 0, y: 0 };
  return corner && { x: corner.x + x, y: corner.y + y };
}

export function anchorOf(camera: Camera, scene: Scene): Anchor {
  return {
    ...placeInWell(centreOf(visibleArea(camera)), scene),
    scale: Number(camera.scale.toPrecision(5))
  };
}

/** What to fit, or where to look. It is undefined for a place that this scene does not have. */
export function targetOf(
  { well, x, y, scale }: Anchor,
  scene: Scene
): Rectangle | (Point & { scale: number }) | undefined {
  const area = scene.plate
    ? wellNamed(scene.plate.wells, well ?? '')?.area
    : { x: 0, y: 0, width: scene.width, height: scene.height };
  if (!area || scale === undefined) return area;
  const point = { x: area.x + (x ?? area.width / 2), y: area.y + (y ?? area.height / 2) };
  const isNear =
    Math.abs(point.x / scene.width - 0.5) < 2 && Math.abs(point.y / scene.height - 0.5) < 2;
  return isNear ? { ...point, scale } : undefined;
}
