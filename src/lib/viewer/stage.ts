import OpenSeadragon from 'openseadragon';
import type { Rectangle } from '$lib/imaging/plane';
import type { Scene } from './scene';
import { OVERZOOM, Tiles, type PaintTile } from './tiles';

/** Scene pixel (x, y) is at (left + x * scale, top + y * scale) in the stage, in CSS pixels. */
export interface Camera {
  left: number;
  top: number;
  scale: number;
}

export interface StageListeners {
  paintTile: PaintTile;
  onCamera(camera: Camera): void;
  onBusy(isBusy: boolean): void;
}

/** Room around a fitted scene, for the plate's headers and the scale bar, in CSS pixels. */
const MARGIN = 40;

/**
 * OpenSeadragon hides seams by stretching each tile by a pixel, which shifts what it shows. Giving
 * neighbours the same whole-pixel edge hides them too.
 */
function snapToScreenPixels({ position, size }: OpenSeadragon.Tile): void {
  const snap = (value: number): number => Math.round(value * devicePixelRatio) / devicePixelRatio;
  for (const axis of ['x', 'y'] as const) {
    const end = snap(position[axis] + size[axis]);
    position[axis] = snap(position[axis]);
    size[axis] = end - position[axis];
  }
}

/** The zoomable canvas. One unit of OpenSeadragon's viewport is one scene pixel. */
export class Stage {
  private readonly viewer: OpenSeadragon.Viewer;
  private readonly tiles: Tiles;
  private frame = 0;
  private isMoving = false;
  /** Until the user moves, a resized stage fits the scene again. */
  private isFitted = true;

  constructor(
    element: HTMLElement,
    private readonly scene: Pick<Scene, 'width' | 'height'>,
    private readonly listeners: StageListeners
  ) {
    this.viewer = OpenSeadragon({
      element,
      drawer: 'canvas',
      showNavigationControl: false,
      immediateRender: true,
      blendTime: 0,
      animationTime: matchMedia('(prefers-reduced-motion: reduce)').matches ? 0.01 : 0.35,
      zoomPerScroll: 1.35,
      maxZoomPixelRatio: 1,
      minZoomImageRatio: 0.6,
      visibilityRatio: 0.4,
      imageLoaderLimit: 6,
      maxTilesPerFrame: 6,
      maxImageCacheCount: 160,
      timeout: 300_000,
      preserveImageSizeOnResize: true,
      smoothTileEdgesMinZoom: Infinity,
      gestureSettingsMouse: { clickToZoom: false, dblClickToZoom: true }
    });
    const { viewer } = this;
    Object.assign(viewer.drawer, { minimumOverlapRequired: () => false });
    viewer.canvas.setAttribute('role', 'application');
    viewer.canvas.setAttribute(
      'aria-label',
      'Image. Arrow keys pan, plus and minus zoom, and 0 fits.'
    );
    this.tiles = new Tiles(scene, listeners.paintTile, () => this.redraw());
    viewer.addTiledImage({
      tileSource: this.tiles.source,
      width: scene.width,
      success: () => this.fit(true)
    });

    viewer.addHandler('tile-drawing', ({ tile }) => snapToScreenPixels(tile));
    viewer.addHandler('tiled-image-drawn', ({ tiles }) => this.tiles.refresh(tiles));
    viewer.addHandler('animation-start', () => (this.isMoving = true));
    viewer.addHandler('animation-finish', () => (this.isMoving = false));
    viewer.addHandler('viewport-change', () => listeners.onCamera(this.camera));
    viewer.addHandler('after-resize', () =>
      queueMicrotask(() => (this.isFitted ? this.fit(true) : this.redraw()))
    );
    for (const move of ['pan', 'zoom'] as const) viewer.addHandler(move, () => this.watch());
    for (const gesture of [
      'canvas-drag',
      'canvas-scroll',
      'canvas-pinch',
      'canvas-double-click'
    ] as const) {
      viewer.addHandler(gesture, () => (this.isFitted = false));
    }
    viewer.addHandler('canvas-key', (event) => {
      const { key } = event.originalEvent as KeyboardEvent;
      // OpenSeadragon also rotates and flips by key, which headers and readings do not follow.
      event.preventDefaultAction = !/^(Arrow\w+|[+=_-])$/.test(key);
      if (key === '0') this.fit();
      else if (!event.preventDefaultAction) this.isFitted = false;
    });
    this.watch();
  }

  /** The view has changed, so every tile is out of date. */
  repaint(): void {
    this.tiles.invalidate();
    this.redraw();
  }

  fit(immediately = false): void {
    this.show({ x: 0, y: 0, ...this.scene }, immediately);
    this.isFitted = true;
  }

  show({ x, y, width, height }: Rectangle, immediately = false): void {
    const size = this.viewer.viewport.getContainerSize();
    const room = (length: number): number => Math.max(length / 2, length - 2 * MARGIN);
    const scale = Math.min(OVERZOOM, room(size.x) / width, room(size.y) / height);
    const [wide, high] = [size.x / scale, size.y / scale];
    const bounds = new OpenSeadragon.Rect(
      x + (width - wide) / 2,
      y + (height - high) / 2,
      wide,
      high
    );
    this.viewer.viewport.fitBounds(bounds, immediately);
    this.isFitted = false;
    this.listeners.onCamera(this.camera);
  }

  zoomBy(factor: number): void {
    this.viewer.viewport.zoomBy(factor).applyConstraints();
    this.isFitted = false;
  }

  destroy(): void {
    cancelAnimationFrame(this.frame);
    this.frame = -1;
    this.viewer.destroy();
  }

  private get camera(): Camera {
    const { viewport } = this.viewer;
    const { x, y, width } = viewport.getBounds(true);
    const scale = viewport.getContainerSize().x / width;
    return { left: -x * scale, top: -y * scale, scale };
  }

  private redraw(): void {
    if (this.frame < 0) return;
    this.viewer.forceRedraw();
    this.watch();
  }

  /** Reports busy until a few frames have passed in which nothing moved, loaded or was drawn. */
  private watch(): void {
    this.listeners.onBusy(true);
    cancelAnimationFrame(this.frame);
    const check = (calmFrames: number): void => {
      if (calmFrames === 3) return this.listeners.onBusy(false);
      this.frame = requestAnimationFrame(() => check(this.isCalm ? calmFrames + 1 : 0));
    };
    check(0);
  }

  private get isCalm(): boolean {
    const { viewer } = this;
    const isLoaded = viewer.world.getItemAt(0)?.getFullyLoaded();
    return isLoaded && !this.tiles.isPainting && !this.isMoving && !viewer.world.needsDraw();
  }
}
