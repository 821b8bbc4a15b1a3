import { LRUCache } from 'lru-cache';
import pLimit, { type LimitFunction } from 'p-limit';
import type { Pixels, Rectangle } from '$lib/imaging/plane';
import { MissingError, reasonOf } from '$lib/zarr/errors';
import { TILE_EDGE, type TilePlace, type View } from '../scene';
import type { OpenScene } from './open-scene';
import type { LabelImage, PlacedImage } from './placed-image';
import type { Ruler } from './sampler';

const CACHE_BYTES = 48 * 2 ** 20;
/** Wells are finished a few at a time, so that the first appear early and the rest can be called off. */
const WELLS_AT_ONCE = { batched: 512, plain: 16 };

/** The raw values of one image inside a tile. */
export interface TilePart {
  placed: PlacedImage;
  /** In the tile's pixels. */
  area: Rectangle;
  channels: Map<string, Pixels>;
  labels: Map<string, { ids: Pixels; colors: LabelImage['colors'] }>;
}

export interface TileData {
  parts: TilePart[];
  problems: Set<string>;
  /** Resolves when no more parts will come. */
  done: Promise<void>;
  isDone: boolean;
  signal: AbortSignal;
}

/** In tile pixels. Once image pixels are large, a thicker line is easier to see. */
export const outlineWidth = ({ step }: TilePlace): number => (step < 1 ? 2 : 1);

/** The tile's pixels whose centres lie between `start` and `start + length`, from pixel `offset` on. */
function overlap(
  corner: number,
  step: number,
  start: number,
  length: number
): Ruler & { offset: number } {
  const pixelAt = (position: number): number =>
    Math.min(TILE_EDGE, Math.max(0, Math.ceil((position - corner) / step - 0.5)));
  const offset = pixelAt(start);
  return {
    offset,
    first: corner + (offset + 0.5) * step,
    step,
    count: pixelAt(start + length) - offset
  };
}

const widen = ({ first, step, count }: Ruler, by: number): Ruler => ({
  first: first - by * step,
  step,
  count: count + 2 * by
});

const placeKey = ({ x, y, step }: TilePlace): string => `${x} ${y} ${step}`;

function sizeOf({ parts }: TileData): number {
  const arrays = parts.flatMap(({ channels, labels }) => [
    ...channels.values(),
    ...[...labels.values()].map(({ ids }) => ids)
  ]);
  return arrays.reduce((sum, { byteLength }) => sum + byteLength + 200, 1000);
}

/** Loads and keeps the raw values of tiles, so that a change of colour or contrast reads nothing. */
export class TileLoader {
  private readonly finished = new LRUCache<string, TileData>({
    maxSize: CACHE_BYTES,
    sizeCalculation: sizeOf
  });
  private readonly loading = new Map<
    string,
    { key: string; data: TileData; stopper: AbortController }
  >();
  private readonly inTurn: LimitFunction;

  constructor(private readonly scene: OpenScene) {
    this.inTurn = pLimit(WELLS_AT_ONCE.plain);
  }

  known(tile: TilePlace, view: View): TileData | undefined {
    return this.finished.get(this.keyOf(tile, view));
  }

  /** Asking for other planes or layers of a tile calls off what it was loading. */
  load(tile: TilePlace, view: View): TileData {
    const [place, key] = [placeKey(tile), this.keyOf(tile, view)];
    const current = this.loading.get(place);
    if (current?.key === key) return current.data;
    this.cancel(tile);
    const known = this.finished.get(key);
    if (known) return known;

    const stopper = new AbortController();
    const data: TileData = {
      parts: [],
      problems: new Set(),
      done: Promise.resolve(),
      isDone: false,
      signal: stopper.signal
    };
    const cancelled = new Promise((resolve) => stopper.signal.addEventListener('abort', resolve));
    data.done = Promise.race([this.fill(data, tile, view), cancelled]).then(() => {
      data.isDone = true;
      if (data.signal.aborted) return;
      this.loading.delete(place);
      if (data.problems.size === 0) this.finished.set(key, data);
    });
    this.loading.set(place, { key, data, stopper });
    return data;
  }

  cancel(tile: TilePlace): void {
    this.loading.get(placeKey(tile))?.stopper.abort();
    this.loading.delete(placeKey(tile));
  }

  cancelAll(): void {
    for (const { stopper } of this.loading.values()) stopper.abort();
    this.loading.clear();
  }

  private keyOf(tile: TilePlace, { z, t, isProjected, channels, labels }: View): string {
    const layers = [
      ...channels.map(({ key, visible }) => visible && key),
      ...labels.map(({ name, visible }) => visible && name)
    ];
    return JSON.stringify([this.scene.layout, placeKey(tile), isProjected || z, t, layers]);
  }

  private async fill(data: TileData, tile: TilePlace, view: View): Promise<void> {
    const length = TILE_EDGE * tile.step;
    const wells = this.scene.wellsIn({ ...tile, width: length, height: length });
    const loadWell = async (well: (typeof wells)[number]): Promise<void> => {
      if (data.signal.aborted) return;
      const images = await this.scene.imagesOf(well);
      await Promise.all(images.map((placed) => this.addPart(data, placed, tile, view)));
      if (this.scene.isBatched && this.inTurn.concurrency < WELLS_AT_ONCE.batched)
        this.inTurn.concurrency = WELLS_AT_ONCE.batched;
    };
    await Promise.all(
      wells.map((well) =>
        this.inTurn(loadWell, well).catch((error) => data.problems.add(reasonOf(error)))
      )
    );
  }

  /** A layer that cannot be read is left out, and the others still draw. */
  private async addPart(
    data: TileData,
    placed: PlacedImage,
    tile: TilePlace,
    view: View
  ): Promise<void> {
    const { sampler, note } = this.scene;
    const { area } = placed;
    const [x, y] = [
      overlap(tile.x, tile.step, area.x, area.width),
      overlap(tile.y, tile.step, area.y, area.height)
    ];
    if (x.count === 0 || y.count === 0) return;
    const part: TilePart = {
      placed,
      area: { x: x.offset, y: y.offset, width: x.count, height: y.count },
      channels: new Map(),
      labels: new Map()
    };

    const channels = view.channels.map(async ({ key, visible }) => {
      const channel = placed.channelIndex(key);
      const values =
        visible &&
        channel !== undefined &&
        (await sampler.sample(placed, { channel }, view, { x, y }, data.signal));
      if (values) part.channels.set(key, values);
    });
    const wider = { x: widen(x, outlineWidth(tile)), y: widen(y, outlineWidth(tile)) };
    const labels = view.labels.map(async ({ name, visible }) => {
      const label = visible && (await placed.label(name));
      const ids =
        label && (await sampler.sample(placed, { label: label.levels }, view, wider, data.signal));
      if (ids) part.labels.set(name, { ids, colors: label.colors });
    });
    for (const result of await Promise.allSettled([...channels, ...labels])) {
      if (result.status === 'fulfilled') continue;
      if (result.reason instanceof MissingError) note(result.reason.message);
      else data.problems.add(reasonOf(result.reason));
    }
    data.parts.push(part);
  }
}
