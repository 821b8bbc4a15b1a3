import OpenSeadragon from 'openseadragon';
import type { Rectangle } from '$lib/imaging/plane';
import { intersects } from './geometry';
import { TILE_EDGE, type RenderedTile, type Scene, type TilePlace } from './scene';
import { OVERZOOM, tileStep } from './zoom';

const RETRY_MS = [500, 2000, 8000, 30_000];
/** While a slider is dragged, a paint that is younger than this may finish, so that something shows. */
const PATIENCE_MS = 250;
const GATHER_MS = 80;
/** A turning wheel passes through levels, so one is loaded only after it has lasted this long. */
const SETTLE_MS = 200;

export interface Painter {
  /** See `OpenStore.render`. */
  paint(place: TilePlace, shownParts?: number): Promise<RenderedTile | undefined>;
  cancel(place: TilePlace): void;
}

interface TileCanvas {
  place: TilePlace;
  context?: CanvasRenderingContext2D;
  /** The `version` that it shows, or is being painted with. */
  version: number;
  /** Set while some of its wells are still to come. */
  shownParts?: number;
  problems: string[];
  failures: number;
  retryAt: number;
}

const areaOf = ({ x, y, step }: TilePlace): Rectangle => ({
  x,
  y,
  width: TILE_EDGE * step,
  height: TILE_EDGE * step
});

/**
 * The whole scene as one virtual tile source. Each tile is a canvas of ours, which is painted again
 * in place when the view changes: the old picture stays up until the new one is ready.
 */
export class Tiles {
  readonly source: OpenSeadragon.TileSource;
  /** Until the first full picture, a tile is shown while it fills. Later it would cover a coarser one. */
  showsPartialTiles = true;
  private readonly maxLevel: number;
  private readonly canvases = new WeakMap<OpenSeadragon.Tile, TileCanvas>();
  private readonly painting = new Map<OpenSeadragon.Tile, { since: number }>();
  private readonly putOff = new Set<OpenSeadragon.Tile>();
  private drawn: OpenSeadragon.Tile[] = [];
  private wanted: { level: number; area: Rectangle } | undefined;
  private version = 0;
  private settling: ReturnType<typeof setTimeout> | undefined;
  private announcement: ReturnType<typeof setTimeout> | undefined;

  constructor(
    scene: Pick<Scene, 'width' | 'height'>,
    private readonly painter: Painter,
    private readonly onPainted: () => void
  ) {
    const [width, height] = [scene.width * OVERZOOM, scene.height * OVERZOOM];
    this.maxLevel = Math.max(0, Math.ceil(Math.log2(Math.max(width, height) / TILE_EDGE)));
    const options = {
      width,
      height,
      tileSize: TILE_EDGE,
      tileOverlap: 0,
      minLevel: 0,
      maxLevel: this.maxLevel
    };
    this.source = Object.assign(new OpenSeadragon.TileSource(options), {
      getTileUrl: (level: number, x: number, y: number) => `${level}/${x}/${y}`,
      hasTransparency: () => false,
      downloadTileAbort: () => {},
      downloadTileStart: (job: OpenSeadragon.ImageJob) =>
        job.finish(this.canvases.get(job.tile)?.context, null, 'context2d')
    });
  }

  get isPainting(): boolean {
    return this.painting.size > 0 || this.announcement !== undefined;
  }

  get onScreen(): TileCanvas[] {
    return this.drawn.flatMap((tile) => (this.isWanted(tile) && this.canvases.get(tile)) || []);
  }

  /**
   * OpenSeadragon would also load the coarser levels, and all that it passes on the way. On a plate
   * that is every well, so its requests come here first. It has no public hook for that.
   */
  takeOverLoading(image: OpenSeadragon.TiledImage): void {
    const internals = image as unknown as {
      _loadTile(tile: OpenSeadragon.Tile, time: number): void;
    };
    const handOver = internals._loadTile.bind(image);
    internals._loadTile = (tile) => {
      // A tile that is put off counts as loading, or OpenSeadragon would redraw on every frame.
      tile.loading = true;
      if (this.settling || !this.isWanted(tile)) return void this.putOff.add(tile);
      const shownParts = this.showsPartialTiles ? 0 : undefined;
      this.canvases.set(tile, {
        place: this.placeOf(tile),
        version: -1,
        shownParts,
        problems: [],
        failures: 0,
        retryAt: Infinity
      });
      void this.paint(tile, () => handOver(tile, Date.now()));
    };
  }

  /** Says where the camera is heading, and calls off the tiles that it has left. */
  aim(area: Rectangle, devicePixelsPerScenePixel: number): void {
    const levelsAbove = Math.log2(tileStep(devicePixelsPerScenePixel) * OVERZOOM);
    const level = Math.max(0, Math.min(this.maxLevel, this.maxLevel - levelsAbove));
    if (level !== this.wanted?.level && !this.showsPartialTiles) this.settle();
    this.wanted = { area, level };
    for (const tile of this.painting.keys()) if (!this.isWanted(tile)) this.cancel(tile);
    this.reconsider();
  }

  /** The view has changed, so every tile is out of date. */
  invalidate(): void {
    this.version++;
    for (const [tile, { since }] of this.painting) {
      if (performance.now() - since > PATIENCE_MS) this.forget(tile);
    }
    this.refresh(this.drawn);
  }

  /** Repaints those of the tiles on screen that need it. Others wait until they are drawn. */
  refresh(drawn: OpenSeadragon.Tile[]): void {
    this.drawn = drawn;
    for (const tile of drawn) {
      const canvas = this.canvases.get(tile);
      if (!canvas || this.painting.has(tile) || !this.isWanted(tile)) continue;
      const isStale = canvas.version !== this.version || canvas.shownParts !== undefined;
      if (isStale || canvas.retryAt <= performance.now()) void this.paint(tile);
    }
  }

  /** OpenSeadragon keeps a tile's record for good, so ours is dropped here. */
  unload(tile: OpenSeadragon.Tile): void {
    if (this.painting.has(tile)) this.cancel(tile);

    this.canvases.delete(tile);
  }

  destroy(): void {
    for (const tile of this.painting.keys()) this.cancel(tile);
    this.wanted = undefined;
  }

  private settle(): void {
    clearTimeout(this.settling);
    this.settling = setTimeout(() => {
      this.settling = undefined;
      this.reconsider();
      this.onPainted();
    }, SETTLE_MS);
  }

  private reconsider(): void {
    for (const tile of this.putOff) tile.loading = false;
    this.putOff.clear();
  }

  private placeOf({ level, x, y }: OpenSeadragon.Tile): TilePlace {
    const step = 2 ** (this.maxLevel - level) / OVERZOOM;
    return { x: x * TILE_EDGE * step, y: y * TILE_EDGE * step, step };
  }

  private isWanted(tile: OpenSeadragon.Tile): boolean {
    if (tile.level !== this.wanted?.level) return false;
    // A tile that only touches the edge is one that OpenSeadragon waits for too.
    const { x, y, width, height } = this.wanted.area;
    const slack = width / 1000;
    return intersects(areaOf(this.placeOf(tile)), {
      x: x - slack,
      y: y - slack,
      width: width + 2 * slack,
      height: height + 2 * slack
    });
  }

  /** Stops waiting for a paint. The worker goes on, and a new paint can take up its reads. */
  private forget(tile: OpenSeadragon.Tile): void {
    this.painting.delete(tile);
    Object.assign(this.canvases.get(tile) ?? {}, { version: -1 });
    if (!tile.loaded) tile.loading = false;
  }

  private cancel(tile: OpenSeadragon.Tile): void {
    this.forget(tile);
    this.painter.cancel(this.placeOf(tile));
  }

  private async paint(tile: OpenSeadragon.Tile, onFirstPaint?: () => void): Promise<void> {
    const canvas = this.canvases.get(tile) as TileCanvas;
    const ticket = { since: performance.now() };
    canvas.version = this.version;
    this.painting.set(tile, ticket);
    const rendered = await this.painter.paint(canvas.place, canvas.shownParts);
    if (this.painting.get(tile) !== ticket) return;
    this.painting.delete(tile);
    if (rendered) {
      this.show(canvas, rendered);
      onFirstPaint?.();
    } else {
      this.forget(tile);
    }
    // Drawing costs a frame however little has changed, so tiles that end together are shown together.
    if (this.painting.size === 0) this.announce();
    else this.announcement ??= setTimeout(() => this.announce(), GATHER_MS);
  }

  private announce(): void {
    clearTimeout(this.announcement);
    this.announcement = undefined;
    this.onPainted();
  }

  private show(canvas: TileCanvas, { rgba, problems, isPartial, parts }: RenderedTile): void {
    canvas.context ??= Object.assign(document.createElement('canvas'), {
      width: TILE_EDGE,
      height: TILE_EDGE
    }).getContext('2d', {
      alpha: false
    }) as CanvasRenderingContext2D;
    canvas.context.putImageData(new ImageData(rgba, TILE_EDGE), 0, 0);
    canvas.shownParts = isPartial ? parts : undefined;
    canvas.problems = problems;
    const delay = problems.length > 0 && !isPartial ? RETRY_MS[canvas.failures++] : undefined;
    canvas.retryAt = performance.now() + (delay ?? Infinity);
    if (delay) setTimeout(() => this.wanted && this.onPainted(), delay + 10);
  }
}
