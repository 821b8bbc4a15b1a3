import { autoContrast } from '$lib/imaging/contrast';
import type { Rectangle } from '$lib/imaging/plane';
import { channelKey, defaultPlane } from '$lib/ngff/channels';
import { listWell, type Contents } from '$lib/ngff/contents';
import { readWell, type WellImage } from '$lib/ngff/plate';
import { Pyramid } from '$lib/ngff/pyramid';
import { parseSlices, type Slice } from '$lib/ngff/slices';
import { MissingError, reasonOf, StoreError } from '$lib/zarr/errors';
import { requireSubgroup, type Group } from '$lib/zarr/group';
import { intersects } from '../geometry';
import type { Scene, SceneChannel, Source } from '../scene';
import { Memo } from './memo';
import { openSource, type OpenSource } from './open-source';
import { PlacedImage } from './placed-image';
import { PlateGrid, type GridWell } from './plate-grid';
import { Resolutions } from './resolutions';
import { Sampler } from './sampler';

const MAX_NOTES = 50;

/** A store, opened for looking at. Wells are opened on demand, and what they reveal is announced. */
export class OpenScene {
  readonly sampler: Sampler;
  readonly grid: PlateGrid;
  readonly root: Group;
  /** Counts the times that wells have moved to make room for a larger one. */
  layout = 0;
  first: PlacedImage | undefined;

  private readonly memo = new Memo();
  private readonly notes: Set<string>;
  private readonly channels = new Map<string, SceneChannel>();
  private readonly labels = new Map<string, string>();
  private readonly parts = new Map<string, string>();
  /** The first image, and the first of each label. Others are expected to be like them. */
  private readonly models = new Map<string, Resolutions>();
  private depth = { z: 1, t: 1 };
  private announce = (): void => {};

  private constructor(
    private readonly source: OpenSource,
    private readonly slices: Slice[],
    /** The acquisition or series that is shown. */
    public part: string | undefined
  ) {
    const { contents } = source;
    this.root = contents.kind === 'image' ? contents.pyramid.group : contents.group;
    this.notes = new Set(contents.notes);
    const plate = contents.kind === 'plate' ? contents.plate : undefined;
    this.grid = new PlateGrid(plate, this.root.store.location, this.note);
    this.sampler = new Sampler(this.root.store.location, plate && source.batcher);
    for (const { id, name } of plate?.acquisitions ?? [])
      this.parts.set(String(id), name ? `${id}: ${name}` : String(id));
  }

  /** Resolves once one well is open. */
  static async open(source: Source, part: string | undefined): Promise<OpenScene> {
    const opened = new OpenScene(
      await openSource(source),
      parseSlices(source.slices ?? '[]'),
      part
    );
    await opened.openFirstWell();
    return opened;
  }

  /** `onScene` hears of whatever later wells add. */
  watch(onScene: (scene: Scene) => void): void {
    let timer: ReturnType<typeof setTimeout> | undefined;
    this.announce = () => {
      timer ??= setTimeout(() => {
        timer = undefined;
        onScene(this.scene);
      });
    };
  }

  get isBatched(): boolean {
    return this.source.batcher !== undefined;
  }

  get kind(): Contents['kind'] {
    return this.source.contents.kind;
  }

  get scene(): Scene {
    const { levels } = this.first as PlacedImage;
    const { z, t } = this.slices.length > 0 ? {} : defaultPlane(levels.pyramid.group);
    const { contents } = this.source;
    const choices = [...this.parts].map(([id, name]) => ({ id, name }));
    const forbidden =
      'The server answered "403 Forbidden" for some files. They are taken to be absent.';
    return {
      ...this.grid.describe(),
      micrometresPerPixel: levels.pyramid.multiscale.calibrated ? this.unit : undefined,
      planes: this.depth.z,
      timePoints: this.depth.t,
      firstPlane: {
        z: Math.min(z ?? this.depth.z >> 1, this.depth.z - 1),
        t: Math.min(t ?? 0, this.depth.t - 1)
      },
      channels: [...this.channels.values()],
      labels: [...this.labels.keys()],
      parts:
        choices.length > 1
          ? {
              noun: contents.kind === 'list' ? contents.noun : 'Acquisition',
              choices,
              chosen: this.part ?? ''
            }
          : undefined,
      notes: [...this.notes, ...(this.source.wasForbidden() ? [forbidden] : [])]
    };
  }

  readonly note = (text: string): void => {
    if (this.notes.has(text) || this.notes.size >= MAX_NOTES) return;
    this.notes.add(text);
    this.announce();
  };

  wellsIn(area: Rectangle): GridWell[] {
    return this.grid.wells.filter((well) => intersects(this.grid.areaOf(well), area));
  }

  /** A well that was never written is marked, and has none. Any other fault is thrown. */
  imagesOf(well: GridWell): Promise<PlacedImage[]> {
    return this.memo.once(well.path, async () => {
      const results = await this.listImages(well).then(
        (paths) => Promise.allSettled(paths.map((path, slot) => this.openImage(well, path, slot))),
        (reason: unknown) => [{ status: 'rejected' as const, reason }]
      );
      const images = results.flatMap((result) =>
        result.status === 'fulfilled' ? [result.value] : []
      );
      for (const result of results) {
        if (result.status === 'fulfilled') continue;
        if (!(result.reason instanceof MissingError)) throw result.reason;
        if (images.length > 0) this.note(reasonOf(result.reason));
        else well.gap = reasonOf(result.reason);
        this.announce();
      }
      if (
        images.length > 0 &&
        this.grid.makeRoom(results.map((_, slot) => (images[slot] ?? images[0]).area))
      ) {
        this.layout++;
        this.announce();
      }
      for (const image of images) await this.learnFrom(image);
      return images;
    });
  }

  private get unit(): number {
    return (this.models.get('') as Resolutions).finest.pixelSize.x;
  }

  private add<T>(known: Map<string, T>, key: string, value: T): void {
    if (known.has(key)) return;
    known.set(key, value);
    this.announce();
  }

  private async openFirstWell(): Promise<void> {
    const faults: unknown[] = [];
    for (const well of this.grid.wells) {
      const images = await this.imagesOf(well).catch((fault: unknown) => (faults.push(fault), []));
      await Promise.all(
        images.map((image) =>
          image.labelNames().catch((fault: unknown) => this.note(reasonOf(fault)))
        )
      );
      // A few faults in a row are not about single wells.
      if (images.length > 0 || faults.length > 3) break;
    }
    if (this.first) return;
    const gap = this.grid.wells.find((well) => well.gap)?.gap;
    throw (
      faults[0] ??
      (gap
        ? new Error(gap)
        : new StoreError(this.root.store.location, `has no images of acquisition ${this.part}.`))
    );
  }

  /** The paths of the images that a well has in the chosen acquisition or series. */
  private async listImages({ path }: GridWell): Promise<string[]> {
    const { contents } = this.source;
    if (contents.kind === 'image') return [''];
    if (contents.kind === 'list') {
      for (const each of contents.paths) this.parts.set(each, each);
      return [(this.part = contents.paths.find((each) => each === this.part) ?? contents.paths[0])];
    }
    const fields = await this.fieldsOf(path);
    const idOf = ({ acquisition }: WellImage): string | undefined => acquisition?.toString();
    for (const id of fields.map(idOf)) {
      this.part ??= id;
      if (id !== undefined) this.add(this.parts, id, id);
    }
    return fields
      .filter((field) => (idOf(field) ?? this.part) === this.part)
      .map((field) => (path ? `${path}/${field.path}` : field.path));
  }

  private async fieldsOf(path: string): Promise<WellImage[]> {
    if (!path) return readWell(this.root);
    const { images, isStated } = await listWell({
      ...this.root,
      store: this.root.store.child(path)
    });
    if (!isStated)
      this.note('Some wells do not list their images. Those that are numbered from 0 are shown.');
    return images;
  }

  private async openImage(well: GridWell, path: string, slot: number): Promise<PlacedImage> {
    const { contents } = this.source;
    const pyramid =
      contents.kind === 'image'
        ? contents.pyramid
        : new Pyramid(await requireSubgroup(this.root, path));
    return new PlacedImage(await this.openLike('', pyramid), {
      well: well.name,
      path,
      slices: this.slices,
      corner: () => this.grid.cornerOf(well, slot),
      unit: () => this.unit,
      openLabel: (name, label) => this.openLike(`labels/${name}`, label),
      onLabels: (names) => names.forEach((name) => this.add(this.labels, name, name))
    });
  }

  /** The others of a kind wait for the first, so that only it has all its levels opened. */
  private async openLike(kind: string, pyramid: Pyramid): Promise<Resolutions> {
    const model = await this.memo
      .once(`model ${kind}`, () => Resolutions.open(pyramid, this.note))
      .catch(() => undefined);
    const levels =
      model?.pyramid === pyramid ? model : await Resolutions.open(pyramid, this.note, model);
    if (!this.models.has(kind)) this.models.set(kind, levels);
    return levels;
  }

  private async learnFrom(image: PlacedImage): Promise<void> {
    this.first ??= image;
    const { z, t } = image.spans;
    if (z.count > this.depth.z || t.count > this.depth.t) {
      this.depth = { z: Math.max(z.count, this.depth.z), t: Math.max(t.count, this.depth.t) };
      this.announce();
    }
    const unknown = image.channels.filter((channel) => !this.channels.has(channelKey(channel)));
    const described = unknown.map(async (channel): Promise<SceneChannel> => {
      const { index, window: stored, ...details } = channel;
      const key = channelKey(channel);
      const window =
        stored ??
        (await this.memo.once(`window ${key}`, async () =>
          autoContrast([await this.sampler.glance(image, index)])
        ));
      return {
        ...details,
        key,
        window,
        hasStoredWindow: !!stored,
        limits: image.levels.finest.limits
      };
    });
    for (const channel of await Promise.all(described)) {
      this.add(this.channels, channel.key, channel);
    }
  }
}
