import type { ProxyMarked } from 'comlink';
import type { Rectangle } from '$lib/imaging/plane';
import { describeImage } from '$lib/ngff/edit/description';
import { centreOf, nearest } from '../geometry';
import {
  TILE_EDGE,
  type DrawnBox,
  type EditSubject,
  type Point,
  type Position,
  type Reading,
  type RenderedTile,
  type Scene,
  type Source,
  type Survey,
  type TilePlace,
  type View
} from '../scene';
import { firstView } from '../view';
import { scaleToFit, tileStep } from '../zoom';
import { findObject } from './find-object';
import { Measuring } from './measuring';
import { OpenScene } from './open-scene';
import { originsOf, type Origin } from './origins';
import type { PlacedImage } from './placed-image';
import { imageAt, positionIn, readingIn } from './probe';
import { renderTile } from './render-tile';
import { survey } from './survey';
import { TileLoader } from './tile-data';

/** How often a tile that is still filling is shown. */
const PARTIAL_MS = { first: 30, later: 400 };

/** Everything that the page can ask of an open store. */
export class OpenStore {
  readonly measuring: Measuring & ProxyMarked;
  private readonly loader: TileLoader;
  /** A newer reading or search calls off the one before. */
  private readonly stoppers = { reading: new AbortController(), search: new AbortController() };

  private constructor(private readonly opened: OpenScene) {
    this.loader = new TileLoader(opened);
    this.measuring = new Measuring(opened) as Measuring & ProxyMarked;
  }

  static async open(source: Source, part: string | undefined): Promise<OpenStore> {
    return new OpenStore(await OpenScene.open(source, part));
  }

  get scene(): Scene {
    return this.opened.scene;
  }

  watch(onScene: (scene: Scene) => void): void {
    this.opened.watch(onScene);
  }

  /** Starts on the tiles that a stage of this size will ask for first, from the middle outwards. */
  loadOverview(stage: Pick<Rectangle, 'width' | 'height'>, pixelRatio: number): void {
    const { scene } = this;
    const step = tileStep(scaleToFit(scene, stage) * pixelRatio);
    const edge = TILE_EDGE * step;
    const starts = (length: number): number[] =>
      Array.from({ length: Math.ceil(length / edge) }, (_, i) => i * edge);
    const tiles = starts(scene.height).flatMap((y) =>
      starts(scene.width).map((x) => ({ x, y, step }))
    );
    const offCentre = ({ x, y }: Point): number =>
      Math.hypot(x + (edge - scene.width) / 2, y + (edge - scene.height) / 2);
    const view = firstView(scene);
    for (const tile of tiles.sort((a, b) => offCentre(a) - offCentre(b)))
      this.loader.load(tile, view);
  }

  /** With `shownParts`, it returns as soon as it has more than that many. It is undefined if cancelled. */
  async render(
    tile: TilePlace,
    view: View,
    shownParts?: number
  ): Promise<RenderedTile | undefined> {
    const data = this.loader.load(tile, view);
    if (shownParts === undefined) await data.done;
    for (let pause = shownParts ? PARTIAL_MS.later : 0; !data.isDone; pause = PARTIAL_MS.first) {
      await Promise.race([data.done, new Promise((resolve) => setTimeout(resolve, pause))]);
      if (data.parts.length > (shownParts ?? 0)) break;
    }
    if (data.signal.aborted) return undefined;
    const rgba = renderTile(
      data.parts,
      tile,
      view,
      this.opened.sampler.ids,
      this.measuring.painter
    );
    return {
      rgba,
      isPartial: !data.isDone,
      problems: [...data.problems],
      parts: data.parts.length
    };
  }

  cancel(tile: TilePlace): void {
    this.loader.cancel(tile);
  }

  close(): void {
    this.loader.cancelAll();
    this.measuring.close();
    for (const stopper of Object.values(this.stoppers)) stopper.abort();
  }

  /** The scene comes along, since looking may have revealed labels. */
  async survey(
    tiles: TilePlace[],
    view: View,
    screen: Rectangle
  ): Promise<{ survey: Survey; scene: Scene }> {
    return {
      survey: await survey(this.opened, this.loader, tiles, view, screen),
      scene: this.scene
    };
  }

  async locate(point: Point): Promise<Position | undefined> {
    const placed = await imageAt(this.opened, point);
    return placed && positionIn(placed, point);
  }

  async read(point: Point, view: View): Promise<Reading | undefined> {
    const placed = await imageAt(this.opened, point);
    // The new reading joins the chunks that it shares with the old one before that lets go of them.
    const [before, stopper] = [
      this.stoppers.reading,
      (this.stoppers.reading = new AbortController())
    ];
    setTimeout(() => before.abort(), 20);
    return placed && readingIn(this.opened, placed, point, view, stopper.signal);
  }

  /** Unlike a reading, it is not called off by the next. */
  async objectsAt(point: Point, view: View): Promise<Reading['objects']> {
    const placed = await imageAt(this.opened, point);
    const { signal } = new AbortController();
    return placed
      ? (await readingIn(this.opened, placed, point, { ...view, channels: [] }, signal)).objects
      : [];
  }

  /** Searches the image that is nearest to `near`. */
  async findObject(
    near: Point,
    name: string,
    id: string,
    t: number
  ): Promise<{ area: Rectangle; z: number | undefined }> {
    this.stoppers.search.abort();
    const { signal } = (this.stoppers.search = new AbortController());
    return findObject(this.opened.sampler, await this.imageNear(near), { name, id, t }, signal);
  }

  /** The place in the scene of a box in the image that is nearest to `near`. */
  async place(near: Point, box: Rectangle, unit: 'px' | 'µm'): Promise<Rectangle> {
    const placed = await this.imageNear(near);
    const { size, pixelSize } = placed.levels.finest;
    const per = unit === 'px' ? { x: 1, y: 1 } : pixelSize;
    const [x, y] = [box.x / per.x, box.y / per.y];
    if (x < 0 || y < 0 || x >= size.x || y >= size.y) {
      const [width, height] = [size.x * per.x, size.y * per.y].map((length) =>
        Number(length.toFixed(2))
      );
      throw new Error(`That is outside the image, which is ${width} × ${height} ${unit}.`);
    }
    return placed.toScene({ x, y, width: box.width / per.x, height: box.height / per.y });
  }

  /** The whole pixels under a part of the scene, in the image at its middle. */
  async boxUnder(area: Rectangle): Promise<DrawnBox> {
    const placed = await this.imageNear(centreOf(area));
    const along = (axis: 'x' | 'y', length: number): [number, number] => {
      const ends = [area[axis], area[axis] + length]
        .map(placed.toPixels(axis))
        .map((pixel) => Math.max(0, Math.min(placed.levels.finest.size[axis], Math.round(pixel))));
      return [Math.min(...ends), Math.abs(ends[1] - ends[0])];
    };
    const [[x, width], [y, height]] = [along('x', area.width), along('y', area.height)];
    if (width === 0 || height === 0)
      throw new Error('That box covers no pixels. Drag over the image.');
    const box = { x, y, width, height };
    return { image: placed.place.path, well: placed.place.well, box, area: placed.toScene(box) };
  }

  /** The image that is nearest to `near`, as it was when it was opened. Without `near`, it is the one that named the channels. */
  async subjectNear(near?: Point): Promise<EditSubject> {
    const { place, levels } = near
      ? await this.imageNear(near)
      : (this.opened.first as PlacedImage);
    const { size } = levels.finest;
    const description = describeImage(levels.pyramid.group, size.c);
    return { path: place.path, well: place.well, within: this.opened.kind, size, description };
  }

  async originsNear(point: Point): Promise<Origin[]> {
    const { place, levels } = await this.imageNear(point);
    return originsOf(levels.pyramid, place.well);
  }

  private async imageNear(point: Point): Promise<PlacedImage> {
    const { grid } = this.opened;
    const closest = nearest(
      grid.wells.map((well) => ({ well, area: grid.areaOf(well) })),
      point
    );
    const placed = closest && nearest(await this.opened.imagesOf(closest.well), point);
    if (!placed)
      throw new Error(`Well ${closest?.well.name} has no image. Go to another well first.`);
    return placed;
  }
}
