import type { DisplayRange } from '$lib/imaging/contrast';
import type { Camera } from '$lib/viewer/camera';
import type { Mixture } from './pictures';

const MOST_ZOOM = 64;

const clamp = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(most, value));

/** How all the fields of a preview are shown. They move together, so that they can be compared. */
export class Look {
  /** The middle of the screen, in shares of the field. */
  middle = $state.raw({ x: 0.5, y: 0.5 });
  /** 1 fits the field. */
  zoom = $state(1);
  /** Where "before" gives way to "after", in percent of the width. */
  swipe: number | undefined = $state();
  depth = $state(0.5);
  /** In doublings. */
  brightness = $state(0);
  /** Undefined leaves the choice to the step. */
  hidden: string[] | undefined = $state.raw();
  showsObjects = $state(true);
  /** The measurement that colours the objects. */
  coloring: { feature: string; range: DisplayRange } | undefined = $state.raw();

  get mixture(): Mixture {
    return { depth: this.depth, hidden: this.hidden ?? [], gain: 2 ** this.brightness };
  }

  /** For a picture of any resolution. `closer` zooms a thumbnail in further. */
  cameraFor(
    picture: Record<'width' | 'height', number>,
    width: number,
    height: number,
    closer = 1
  ): Camera {
    const scale = closer * this.zoom * Math.min(width / picture.width, height / picture.height);
    return {
      scale,
      width,
      height,
      left: width / 2 - this.middle.x * picture.width * scale,
      top: height / 2 - this.middle.y * picture.height * scale
    };
  }

  /** In shares of the field. */
  moveBy(x: number, y: number): void {
    const edge = 0.5 / this.zoom;
    this.middle = {
      x: clamp(this.middle.x + x, edge, 1 - edge),
      y: clamp(this.middle.y + y, edge, 1 - edge)
    };
  }

  /** The point that is `offset` from the middle stays in its place. */
  zoomBy(factor: number, offset = { x: 0, y: 0 }): void {
    const before = this.zoom;
    this.zoom = clamp(before * factor, 1, MOST_ZOOM);
    this.moveBy(offset.x * (1 - before / this.zoom), offset.y * (1 - before / this.zoom));
  }
}
