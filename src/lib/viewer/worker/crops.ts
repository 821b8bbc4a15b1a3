import pLimit from 'p-limit';
import { Extent } from '$lib/imaging/objects/census';
import type { Rectangle } from '$lib/imaging/plane';
import { centreOf } from '../geometry';
import type { Look } from '../measure/object-looks';
import { TILE_EDGE, type View } from '../scene';
import { findObject } from './find-object';
import type { OpenScene } from './open-scene';
import type { PlacedImage } from './placed-image';
import { renderTile } from './render-tile';
import { TileLoader } from './tile-data';

export interface ObjectPlace {
  /** In the scene. */
  area: Rectangle;
  z: number | undefined;
  t: number;
}

export interface Crop extends ObjectPlace {
  rgba: Uint8ClampedArray<ArrayBuffer>;
  /** Its width in scene pixels. */
  edge: number;
}

/** A crop is this many times as wide as its object, and at least this many pixels. */
const FRAMING = { factor: 2, least: 24 };
const AT_ONCE = 4;
const OUTLINE: Look = [255, 209, 102, 255, 0];
const NOTHING: Look = [0, 0, 0, 0, 0];

/** Small pictures of single objects. They are found in the label image, so they need no table of boxes. */
export class Crops {
  private readonly loader: TileLoader;
  private readonly inTurn = pLimit(AT_ONCE);

  constructor(
    private readonly scene: OpenScene,
    private readonly signal: AbortSignal
  ) {
    this.loader = new TileLoader(scene);
  }

  /** It is undefined if `isWanted` says no when its turn comes. */
  draw(
    placed: PlacedImage,
    object: { name: string; id: string; t: number },
    view: View,
    isWanted: () => boolean
  ): Promise<Crop | undefined> {
    return this.inTurn(async () => {
      if (!isWanted()) return undefined;
      const { name, id, t } = object;
      const place = await placed.memo.once(`object ${this.scene.layout} ${name} ${id} ${t}`, () =>
        this.locate(placed, object)
      );
      const edge = Math.max(
        FRAMING.least,
        FRAMING.factor * Math.max(place.area.width, place.area.height)
      );
      const { x, y } = centreOf(place.area);
      const tile = { x: x - edge / 2, y: y - edge / 2, step: edge / TILE_EDGE };
      const label = {
        name,
        visible: true,
        style: 'outline' as const,
        opacity: 1,
        printsIds: false,
        only: []
      };
      const shown = { ...view, z: place.z ?? view.z, t, labels: [label] };
      const data = this.loader.load(tile, shown);
      await data.done;
      const [problem] = data.problems;
      if (problem) throw new Error(problem);
      const { ids } = this.scene.sampler;
      const wanted = ids.numberOf(BigInt(id));
      const parts = data.parts.filter((part) => part.placed === placed);
      const rgba = renderTile(
        parts,
        tile,
        shown,
        ids,
        () => (each) => (each === wanted ? OUTLINE : NOTHING)
      );
      return data.signal.aborted ? undefined : { ...place, rgba, edge };
    });
  }

  /** The search answers from a coarse level, so the place is then measured closely. */
  private async locate(
    placed: PlacedImage,
    object: { name: string; id: string; t: number }
  ): Promise<ObjectPlace> {
    const { sampler } = this.scene;
    const { area, z } = await findObject(sampler, placed, object, this.signal);
    const [label, { t }, middle] = [await placed.label(object.name), object, centreOf(area)];
    const step = Math.max(0.5, (4 * Math.max(area.width, area.height)) / TILE_EDGE);
    const ruler = (axis: 'x' | 'y'): { first: number; step: number; count: number } => ({
      first: middle[axis] - (step * (TILE_EDGE - 1)) / 2,
      step,
      count: TILE_EDGE
    });
    const grid = { x: ruler('x'), y: ruler('y') };
    const plane = { z: z ?? 0, t, isProjected: false };
    const ids =
      label && (await sampler.sample(placed, { label: label.levels }, plane, grid, this.signal));
    const [wanted, across, down] = [
      sampler.ids.numberOf(BigInt(object.id)),
      new Extent(),
      new Extent()
    ];
    ids?.forEach((id, at) => {
      if (id !== wanted) return;
      across.add(at % TILE_EDGE, at % TILE_EDGE, 1);
      down.add(Math.floor(at / TILE_EDGE), Math.floor(at / TILE_EDGE), 1);
    });
    if (!(across.length > 0)) return { area, z, t };
    const [x, y] = [
      grid.x.first + (across.first - 0.5) * step,
      grid.y.first + (down.first - 0.5) * step
    ];
    return { area: { x, y, width: across.length * step, height: down.length * step }, z, t };
  }
}
