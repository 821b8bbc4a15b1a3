import OpenSeadragon from 'openseadragon';
import { TILE_EDGE, type Scene, type TilePlace } from './scene';

/**
 * Tiles go on to this many of their pixels for each scene pixel. So pixels stay sharp squares and
 * outlines stay thin, however far one zooms in.
 */
export const OVERZOOM = 32;

export type PaintTile = (place: TilePlace) => Promise<ImageBitmap>;

interface TileCanvas {
  context: CanvasRenderingContext2D;
  place: TilePlace;
  /** The `version` that it shows. */
  version: number;
  isPainting: boolean;
}

/**
 * The whole scene as one virtual tile source. Each tile is a canvas of ours, which is painted again
 * in place when the view changes: the old picture stays up until the new one is ready.
 */
export class Tiles {
  readonly source: OpenSeadragon.TileSource;
  private readonly canvases = new WeakMap<OpenSeadragon.Tile, TileCanvas>();
  private version = 0;
  private painting = 0;

  constructor(
    scene: Pick<Scene, 'width' | 'height'>,
    private readonly paintTile: PaintTile,
    private readonly onPainted: () => void
  ) {
    const [width, height] = [scene.width * OVERZOOM, scene.height * OVERZOOM];
    const maxLevel = Math.max(0, Math.ceil(Math.log2(Math.max(width, height) / TILE_EDGE)));
    const options = { width, height, tileSize: TILE_EDGE, tileOverlap: 0, minLevel: 0, maxLevel };
    this.source = Object.assign(new OpenSeadragon.TileSource(options), {
      getTileUrl: (level: number, x: number, y: number) => `${level}/${x}/${y}`,
      hasTransparency: () => false,
      downloadTileAbort: () => {},
      downloadTileStart: (job: OpenSeadragon.ImageJob) => {
        const { level, x, y } = job.tile;
        const step = 2 ** (maxLevel - level) / OVERZOOM;
        void this.load(job, { x: x * TILE_EDGE * step, y: y * TILE_EDGE * step, step });
      }
    });
  }

  get isPainting(): boolean {
    return this.painting > 0;
  }

  invalidate(): void {
    this.version++;
  }

  /** Repaints those of the tiles on screen that are out of date. Others wait until they are drawn. */
  refresh(drawn: OpenSeadragon.Tile[]): void {
    for (const tile of drawn) {
      const canvas = this.canvases.get(tile);
      if (canvas && !canvas.isPainting && canvas.version !== this.version) {
        this.paint(canvas).catch(console.error);
      }
    }
  }

  private async load(job: OpenSeadragon.ImageJob, place: TilePlace): Promise<void> {
    const element = Object.assign(document.createElement('canvas'), {
      width: TILE_EDGE,
      height: TILE_EDGE
    });
    const context = element.getContext('2d', { alpha: false }) as CanvasRenderingContext2D;
    const canvas = { context, place, version: this.version, isPainting: false };
    this.canvases.set(job.tile, canvas);
    await this.paint(canvas).then(
      () => job.finish(context, null, 'context2d'),
      (error: unknown) => job.fail(String(error), null)
    );
  }

  private async paint(canvas: TileCanvas): Promise<void> {
    Object.assign(canvas, { version: this.version, isPainting: true });
    this.painting++;
    try {
      const bitmap = await this.paintTile(canvas.place);
      canvas.context.drawImage(bitmap, 0, 0);
      bitmap.close();
    } finally {
      canvas.isPainting = false;
      this.painting--;
      this.onPainted();
    }
  }
}
