import type { ProxyMarked } from 'comlink';
import type { Table } from '$lib/ngff/tables/table';
import { Explorer, type WellQuery, type WellValue } from '../measure/explorer';
import { joinTables, type FieldInfo, type ImageTable } from '../measure/frame';
import { PICKED, type Legend } from '../measure/object-looks';
import type { MeasureSettings, ObjectRef } from '../measure/settings';
import type { Point, View } from '../scene';
import { Crops, type Crop } from './crops';
import type { OpenScene } from './open-scene';
import { PlateTables, type TableChoice } from './plate-tables';
import { imageAt } from './probe';
import type { ObjectPainter } from './render-tile';

export interface LoadedTable extends TableChoice {
  count: number;
  fields: FieldInfo[];
  /** Whether a well has several images, so that its name alone does not place an object. */
  hasFields: boolean;
  /** The wells that have it. */
  wells: number;
  notes: string[];
}

const PROGRESS_MS = 400;

/** The measurements of an open store: one table at a time, joined over all its images. */
export class Measuring {
  /** How objects are drawn, when measurements have a say in it. */
  painter: ObjectPainter | undefined;
  private current = {
    explorer: new Explorer(joinTables([])),
    label: undefined as string | undefined
  };
  private readonly tables: PlateTables;
  private readonly crops: Crops;
  private readonly closer = new AbortController();
  private loading = new AbortController();
  /** The latest request for each place that shows a crop. */
  private readonly cropRequests = new Map<string, object>();

  constructor(private readonly scene: OpenScene) {
    this.tables = new PlateTables(scene);
    this.crops = new Crops(scene, this.closer.signal);
  }

  get explorer(): Explorer & ProxyMarked {
    return this.current.explorer as Explorer & ProxyMarked;
  }

  listTables(): Promise<TableChoice[]> {
    return this.tables.list();
  }

  /** `onWells` gets the answers to `query` as wells come in. It is undefined if a later call has begun. */
  async load(
    choice: TableChoice,
    layout: Table | undefined,
    query: WellQuery,
    onWells: (wells: WellValue[]) => void
  ): Promise<LoadedTable | undefined> {
    this.loading.abort();
    const { signal } = (this.loading = new AbortController());
    this.tables.notes.clear();
    let [fresh, reportedAt] = [[] as WellValue[], 0];
    const asked = [query.x, ...(query.filters ?? []).map(({ field }) => field)];
    const onWell = (images: ImageTable[]): void => {
      const slim = images.map(({ table: { index, columns }, ...image }) => ({
        ...image,
        table: { index, columns: columns.filter(({ name }) => asked.includes(name)) }
      }));
      fresh.push(...new Explorer(joinTables(slim)).wells(query));
      if (performance.now() - reportedAt < PROGRESS_MS) return;
      onWells(fresh);
      [fresh, reportedAt] = [[], performance.now()];
    };
    const images = await this.tables.read(choice.name, layout, onWell, signal);
    if (signal.aborted) return undefined;
    const frame = joinTables(images);
    this.current = { explorer: new Explorer(frame), label: choice.label };
    const wells = new Set(images.map(({ well }) => well?.name)).size;
    const { fields } = this.explorer;
    return {
      ...choice,
      count: frame.count,
      fields,
      wells,
      hasFields: images.length > wells,
      notes: [...this.tables.notes]
    };
  }

  /** Decides how the next tiles draw the objects. */
  paint(settings: MeasureSettings): Legend | undefined {
    const [{ explorer, label }, { ids }, { picked }] = [this.current, this.scene.sampler, settings];
    const { legend, lookAt } = explorer.coloring(settings);
    const pickedId =
      picked && /^-?\d+$/.test(picked.id) ? ids.numberOf(BigInt(picked.id)) : undefined;
    this.painter = ({ place: { path } }, { name, style }) => {
      const marked = path === picked?.image ? pickedId : undefined;
      if (name !== label || (!lookAt && marked === undefined)) return undefined;
      const [rowOf, lookOf] = [explorer.finder.inImage(path), lookAt?.(style === 'fill')];
      return (id) => (id === marked ? PICKED : lookOf?.(rowOf(id % 1 === 0 ? id : ids.textOf(id))));
    };
    return label === undefined ? undefined : legend;
  }

  async objectAt(point: Point, view: View): Promise<ObjectRef | undefined> {
    const { sampler } = this.scene;
    const placed = await imageAt(this.scene, point);
    const label = await placed?.label(this.current.label ?? '');
    if (!placed || !label) return undefined;
    const [x, y] = [point.x, point.y].map((first) => ({ first, step: 0, count: 1 }));
    const id = (await sampler.sample(placed, { label: label.levels }, view, { x, y }))?.[0];
    return id ? { image: placed.place.path, id: sampler.ids.textOf(id) } : undefined;
  }

  /** A later request for the same `slot` calls off one that has not begun. */
  async crop(slot: string, object: ObjectRef, view: View): Promise<Crop | undefined> {
    const request = {};
    this.cropRequests.set(slot, request);
    const { explorer, label: name } = this.current;
    const well = this.scene.grid.wells.find(
      ({ path }) => !path || object.image.startsWith(`${path}/`)
    );
    const placed =
      well && (await this.scene.imagesOf(well)).find(({ place }) => place.path === object.image);
    if (!placed || name === undefined || !/^-?\d+$/.test(object.id)) return undefined;
    const time =
      explorer.find(object)?.cells[
        explorer.fields.findIndex((field) => field.name === 'time_index')
      ];
    const t = typeof time === 'number' ? time : view.t;
    return this.crops.draw(
      placed,
      { name, id: object.id, t },
      view,
      () => this.cropRequests.get(slot) === request
    );
  }

  close(): void {
    this.loading.abort();
    this.closer.abort();
  }
}
