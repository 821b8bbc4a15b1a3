import { contains, type Rectangle } from '$lib/imaging/plane';
import { middleWell, toScene, visibleArea } from './camera';
import { centreOf } from './geometry';
import type { LabelView, Point, SceneWell } from './scene';
import type { Stage } from './stage';
import type { ViewerState } from './viewer-state.svelte';
import { neighbour, wellNamed } from './wells';
import type { ObjectPlace } from './worker/crops';

export const DIRECTIONS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1]
};
/** How far a press of an arrow key pans, in CSS pixels. */
const PAN = 60;
/** Going to a point zooms in to at least this many screen pixels for each pixel. */
const POINT_SCALE = 4;

/** The ways of moving the camera to something. Those that take typed text throw a message for users. */
export class Navigation {
  stage: Stage | undefined = $state.raw();

  constructor(private readonly viewer: ViewerState) {}

  toWell(typed: string): void {
    const wells = this.viewer.scene?.plate?.wells ?? [];
    const well = wellNamed(wells, typed);
    if (!well)
      throw new Error(
        `There is no well "${typed.trim()}". The wells run from ${wells[0].name} to ${wells[wells.length - 1].name}.`
      );
    this.stage?.show(well.area);
  }

  /** A box without a size is a point. */
  async toBox(box: Rectangle, unit: 'px' | 'µm'): Promise<void> {
    const area = await this.viewer.store.place(this.middle, box, unit);
    if (area.width > 0 && area.height > 0) this.stage?.show(area);
    else this.stage?.look(area, Math.max(POINT_SCALE, this.stage.destination.scale));
  }

  async toObject(label: LabelView, id: string): Promise<void> {
    const { view, store } = this.viewer;
    this.toPlace({ ...(await store.findObject(this.middle, label.name, id, view.t)), t: view.t });
    label.visible = true;
  }

  toPlace({ area, z, t }: ObjectPlace): void {
    const { view } = this.viewer;
    const edge = 4 * Math.max(area.width, area.height, 8);
    const { x, y } = centreOf(area);
    [view.z, view.t] = [z ?? view.z, t];
    this.stage?.show({ x: x - edge / 2, y: y - edge / 2, width: edge, height: edge });
  }

  /** Zooms to the smallest region under a click, and tells whether there was one. */
  click(onScreen: Point): boolean {
    const { camera, survey } = this.viewer;
    const hits = survey.regions.filter(
      ({ area }) => camera && contains(area, toScene(camera, onScreen))
    );
    const [smallest] = hits.sort(
      (a, b) => a.area.width * a.area.height - b.area.width * b.area.height
    );
    if (smallest) this.stage?.show(smallest.area);
    return !!smallest;
  }

  /** Arrows go from well to well on a plate. With Shift, or without a plate, they pan. */
  press({ key, shiftKey }: KeyboardEvent): boolean {
    const {
      stage,
      viewer: { scene }
    } = this;
    const direction = DIRECTIONS[key];
    if (!direction || !stage || !scene) return false;
    const { scale } = stage.destination;
    const shift = (right: number, down: number): void =>
      stage.look({ x: this.middle.x + right, y: this.middle.y + down }, scale);
    const wells = scene.plate?.wells ?? [];
    const from = middleWell(stage.destination, scene);
    if (shiftKey || !from || wells.length === 1) {
      shift((direction[0] * PAN) / scale, (direction[1] * PAN) / scale);
    } else if (this.isOverview(from)) {
      stage.show((this.viewer.anchor ? from : wells[0]).area);
    } else {
      const to = neighbour(wells, from, direction) ?? from;
      shift(to.area.x - from.area.x, to.area.y - from.area.y);
    }
    return true;
  }

  get middle(): Point {
    return this.stage ? centreOf(visibleArea(this.stage.destination)) : { x: 0, y: 0 };
  }

  private isOverview({ area }: SceneWell): boolean {
    const screen = this.stage && visibleArea(this.stage.destination);
    return (
      !this.viewer.anchor ||
      (!!screen && screen.width > 3 * area.width && screen.height > 3 * area.height)
    );
  }
}
