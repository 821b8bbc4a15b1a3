import OpenSeadragon from 'openseadragon';
import type { Rectangle } from '$lib/imaging/plane';
import type { Camera, targetOf } from './camera';
import { centreOf } from './geometry';
import type { Point, Scene, TilePlace } from './scene';
import { Tiles, type Painter } from './tiles';
import { OVERZOOM, scaleToFit, SMALLEST_PIXEL } from './zoom';

export interface StageListeners {
  painter: Painter;
  onCamera(camera: Camera, isFitted: boolean): void;
  onBusy(): void;
  /** Nothing moves or loads any more. `tiles` are those on screen. */
  onCalm(tiles: TilePlace[], problems: string[]): void;
  /** Tells whether it has handled the key. */
  onKey(event: KeyboardEvent): boolean;
  onClick(point: Point): void;
}

const CALM_FRAMES = 2;

/**
 * OpenSeadragon hides seams by stretching each tile by a pixel, which shifts what it shows. Giving
 * neighbours the same whole-pixel edge hides them too.
 */
function snapToScreenPixels({ position, size }: OpenSeadragon.Tile): void {
  if (!position || !size) return;
  const snap = (value: number): number => Math.round(value * devicePixelRatio) / devicePixelRatio;
  for (const axis of ['x', 'y'] as const) {
    const end = snap(position[axis] + size[axis]);
    position[axis] = snap(position[axis]);
    size[axis] = end - position[axis];
  }
}

function createViewer(element: HTMLElement): OpenSeadragon.Viewer {
  const viewer = OpenSeadragon({
    element,
    drawer: 'canvas',
    showNavigationControl: false,
    immediateRender: true,
    blendTime: 0,
    animationTime: matchMedia('(prefers-reduced-motion: reduce)').matches ? 0.01 : 0.35,
    zoomPerScroll: 1.35,
    maxZoomPixelRatio: 1,
    minZoomImageRatio: 0.6,
    minPixelRatio: SMALLEST_PIXEL,
    visibilityRatio: 0.4,
    // `Tiles` decides what is loaded, so it must hear of every candidate.
    maxTilesPerFrame: 1000,
    maxImageCacheCount: 200,
    preserveImageSizeOnResize: true,
    smoothTileEdgesMinZoom: Infinity,
    gestureSettingsMouse: { clickToZoom: false, dblClickToZoom: true }
  });
  Object.assign(viewer.drawer, { minimumOverlapRequired: () => false });
  viewer.addHandler('tile-drawing', ({ tile }) => snapToScreenPixels(tile));
  viewer.canvas.setAttribute('role', 'application');
  viewer.canvas.setAttribute(
    'aria-label',
    'Image. Arrow keys move, plus and minus zoom, and 0 fits.'
  );
  return viewer;
}

/** The zoomable canvas. One unit of OpenSeadragon's viewport is one scene pixel. */
export class Stage {
  private readonly viewer: OpenSeadragon.Viewer;
  private readonly tiles: Tiles;
  private frame = 0;
  private isDestroyed = false;
  /** Until the user moves, a resized stage fits the scene again. */
  private isFitted = true;

  constructor(
    element: HTMLElement,
    private readonly scene: Pick<Scene, 'width' | 'height'>,
    start: ReturnType<typeof targetOf>,
    private readonly listeners: StageListeners
  ) {
    this.viewer = createViewer(element);
    this.tiles = new Tiles(scene, listeners.painter, () => this.redraw());
    this.viewer.world.addHandler('add-item', ({ item }) => this.tiles.takeOverLoading(item));
    this.viewer.addTiledImage({
      tileSource: this.tiles.source,
      width: scene.width,
      success: () => {
        if (!start) this.fit(true);
        else if ('scale' in start) this.look(start, start.scale, true);
        else this.show(start, true);
      }
    });
    this.listen();
    this.watch();
  }

  /** The picture alone, in device pixels. */
  get canvas(): HTMLCanvasElement {
    return this.viewer.drawer.canvas as HTMLCanvasElement;
  }

  /** Where the camera will be once it has stopped moving. */
  get destination(): Camera {
    return this.cameraOf(this.viewer.viewport.getBounds(false));
  }

  repaint(): void {
    this.tiles.invalidate();
    this.watch();
  }

  fit(immediately = false): void {
    this.show({ x: 0, y: 0, ...this.scene }, immediately, true);
  }

  show(area: Rectangle, immediately = false, isFitted = false): void {
    const { x: width, y: height } = this.viewer.viewport.getContainerSize();
    this.look(centreOf(area), scaleToFit(area, { width, height }), immediately, isFitted);
  }

  look({ x, y }: Point, scale: number, immediately = false, isFitted = false): void {
    const size = this.viewer.viewport.getContainerSize();
    const [width, height] = [size.x, size.y].map((length) => length / Math.min(OVERZOOM, scale));
    this.isFitted = isFitted;
    this.viewer.viewport.fitBounds(
      new OpenSeadragon.Rect(x - width / 2, y - height / 2, width, height),
      immediately
    );
    this.moved();
  }

  zoomBy(factor: number): void {
    this.isFitted = false;
    this.viewer.viewport.zoomBy(factor).applyConstraints();
  }

  destroy(): void {
    this.isDestroyed = true;
    cancelAnimationFrame(this.frame);
    this.tiles.destroy();
    this.viewer.destroy();
  }

  private listen(): void {
    const { viewer, listeners } = this;
    viewer.addHandler('tiled-image-drawn', ({ tiles }) => this.tiles.refresh(tiles));
    viewer.addHandler('tile-unloaded', ({ tile }) => this.tiles.unload(tile));
    viewer.addHandler('viewport-change', () => this.moved());
    viewer.addHandler('after-resize', () =>
      queueMicrotask(() => (this.isFitted ? this.fit(true) : this.moved()))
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
    viewer.addHandler(
      'canvas-click',
      ({ quick, position }) => quick && listeners.onClick(position)
    );
    viewer.addHandler('canvas-key', (event) => {
      const keyEvent = event.originalEvent as KeyboardEvent;
      const isOurs = keyEvent.key === '0' || listeners.onKey(keyEvent);
      if (isOurs) keyEvent.preventDefault();
      if (keyEvent.key === '0') this.fit();
      // OpenSeadragon also rotates and flips by key, which headers and readings do not follow.
      event.preventDefaultAction = isOurs || !/^(Arrow\w+|[+=_-])$/.test(keyEvent.key);
      if (!event.preventDefaultAction) this.isFitted = false;
    });
  }

  private cameraOf({ x, y, width }: OpenSeadragon.Rect): Camera {
    const size = this.viewer.viewport.getContainerSize();
    const scale = size.x / width;
    return { left: -x * scale, top: -y * scale, scale, width: size.x, height: size.y };
  }

  private moved(): void {
    if (this.isDestroyed) return;
    const { viewport } = this.viewer;
    this.tiles.aim(viewport.getBounds(false), this.destination.scale * devicePixelRatio);
    this.listeners.onCamera(this.cameraOf(viewport.getBounds(true)), this.isFitted);
    this.redraw();
  }

  private redraw(): void {
    if (this.isDestroyed) return;
    this.viewer.forceRedraw();
    this.watch();
  }

  /** Reports busy until frames have passed in which nothing moved, loaded or was drawn. */
  private watch(): void {
    this.listeners.onBusy();
    cancelAnimationFrame(this.frame);
    const check = (calmFrames: number): void => {
      if (calmFrames < CALM_FRAMES) {
        this.frame = requestAnimationFrame(() => check(this.isCalm ? calmFrames + 1 : 0));
        return;
      }
      const { onScreen } = this.tiles;
      this.tiles.showsPartialTiles = false;
      this.listeners.onCalm(
        onScreen.map(({ place }) => place),
        [...new Set(onScreen.flatMap(({ problems }) => problems))]
      );
    };
    check(0);
  }

  private get isCalm(): boolean {
    const { world } = this.viewer;
    return world.getItemAt(0)?.getFullyLoaded() && !this.tiles.isPainting && !world.needsDraw();
  }
}
