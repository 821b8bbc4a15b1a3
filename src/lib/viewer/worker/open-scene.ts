import { autoContrast, type DisplayRange } from '$lib/imaging/contrast';
import { channelKey } from '$lib/ngff/channels';
import { openRoot } from '$lib/ngff/ome';
import type { Store } from '$lib/zarr/store';
import type { Reading, Scene, SceneChannel, View } from '../scene';
import { findImages } from './find-images';
import { layOut } from './layout';
import { PlacedImage } from './placed-image';
import { Sampler } from './sampler';

const CONTRAST = { images: 12, edge: 256 };

/** A store, opened for looking at. */
export class OpenScene {
  readonly sampler = new Sampler();

  private constructor(readonly images: PlacedImage[]) {}

  static async open(store: Store, wanted?: number): Promise<{ opened: OpenScene; scene: Scene }> {
    const { images, plate, acquisitionIds, acquisition, problems } = await findImages(
      await openRoot(store),
      wanted
    );
    const [{ image: first }] = images;
    const unit = first.finest.pixelSize.x;
    const items = images.map(({ image: { finest }, row, column }) => ({
      row,
      column,
      width: finest.size.x * (finest.pixelSize.x / unit),
      height: finest.size.y * (finest.pixelSize.y / unit)
    }));
    const { areas, ...extent } = layOut(items, plate);
    const opened = new OpenScene(images.map((found, i) => new PlacedImage(found, areas[i])));
    const scene = {
      ...extent,
      micrometresPerPixel: first.multiscale.calibrated ? unit : undefined,
      planes: Math.max(...images.map(({ image }) => image.finest.size.z)),
      timePoints: Math.max(...images.map(({ image }) => image.finest.size.t)),
      channels: await opened.channels(),
      labels: [...new Set(images.flatMap(({ labelNames }) => labelNames))],
      images: images.map(({ path }, i) => ({ path, area: areas[i] })),
      acquisitions: acquisitionIds.map((id) => ({
        id,
        name: plate?.acquisitions?.find((entry) => entry.id === id)?.name ?? ''
      })),
      acquisition,
      problems
    };
    return { opened, scene };
  }

  /** A display range from a coarse look at images across the plate, in their middle plane by default. */
  async autoWindow(key: string, plane?: Pick<View, 't' | 'z'>): Promise<DisplayRange> {
    const having = this.images.filter((placed) => placed.channelIndex(key) !== undefined);
    const count = Math.min(CONTRAST.images, having.length);
    const samples = Array.from({ length: count }, (_, i) => {
      const placed = having[Math.floor((i * having.length) / count)];
      const { x, y, width, height } = placed.area;
      const step = Math.max(width, height) / CONTRAST.edge;
      const ruler = (start: number, length: number) => ({
        first: start + step / 2,
        step,
        count: Math.floor(length / step)
      });
      const at = {
        t: 0,
        z: placed.image.finest.size.z >> 1,
        ...plane,
        c: placed.channelIndex(key) ?? 0
      };
      // Drawing reports a chunk that cannot be read.
      return this.sampler
        .sample(placed, placed.image, at, { x: ruler(x, width), y: ruler(y, height) })
        .catch(() => new Float64Array());
    });
    return autoContrast(await Promise.all(samples));
  }

  /** Reads the finest level, whatever is drawn, so that values and ids are exact. */
  async read(x: number, y: number, { t, z, channels, labels }: View): Promise<Reading | undefined> {
    const placed = this.images.find(
      ({ area }) =>
        x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height
    );
    if (!placed) return undefined;
    const { area, image } = placed;
    const point = { x: { first: x, step: 0, count: 1 }, y: { first: y, step: 0, count: 1 } };
    const values = channels.map(async ({ key, visible }) => {
      const c = placed.channelIndex(key);
      if (!visible || c === undefined) return [];
      return [[key, (await this.sampler.sample(placed, image, { t, c, z }, point))[0]]];
    });
    const objects = labels.map(async ({ name, visible }) => {
      const label = visible && (await placed.label(name));
      const [id] = label ? await this.sampler.sample(placed, label, { t, c: 0, z }, point) : [0];
      if (!id) return [];
      // An object keeps its id on screen even if its tables cannot be read.
      const measurements = await placed.measurements(name, id).catch(() => []);
      return [{ label: name, id, measurements }];
    });
    const [foundValues, foundObjects] = await Promise.all([
      Promise.all(values),
      Promise.all(objects)
    ]);
    return {
      well: placed.found.well,
      pixel: {
        x: Math.floor(((x - area.x) / area.width) * image.finest.size.x),
        y: Math.floor(((y - area.y) / area.height) * image.finest.size.y)
      },
      values: Object.fromEntries(foundValues.flat()),
      objects: foundObjects.flat()
    };
  }

  /** Every channel that any image has, as the first such image describes it. */
  private channels(): Promise<SceneChannel[]> {
    const channels = new Map<string, Promise<SceneChannel>>();
    for (const { image } of this.images) {
      for (const channel of image.channels) {
        const key = channelKey(channel);
        if (channels.has(key)) continue;
        const { index, window: stored, ...described } = channel;
        const details = {
          ...described,
          key,
          limits: image.finest.limits,
          hasStoredWindow: !!stored
        };
        channels.set(
          key,
          Promise.resolve(stored ?? this.autoWindow(key)).then((window) => ({ ...details, window }))
        );
      }
    }
    return Promise.all(channels.values());
  }
}
