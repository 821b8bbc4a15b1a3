import type { Rectangle } from '$lib/imaging/plane';
import { channelKey } from '$lib/ngff/channels';
import type { Image } from '$lib/ngff/image';
import { isAnnData, readAnnData } from '$lib/ngff/tables/anndata-reader';
import { readTableInfo, type Table } from '$lib/ngff/tables/table';
import type { Measurement } from '../scene';
import type { FoundImage } from './find-images';

interface Features {
  label: string | undefined;
  table: Table;
  units: Map<string, string>;
  rowOf: Map<number, number>;
}

async function readFeatures(image: Image): Promise<Features[]> {
  const groups = await Promise.all((await image.tableNames()).map((name) => image.table(name)));
  const readable = groups.filter(
    (group) => readTableInfo(group).type === 'feature_table' && isAnnData(group)
  );
  return Promise.all(
    readable.map(async (group) => {
      const { label, units = {} } = readTableInfo(group);
      const table = await readAnnData(group);
      const rows = Array.from<unknown, [number, number]>(table.index.values, (id, row) => [
        Number(id),
        row
      ]);
      return { label, table, units: new Map(Object.entries(units)), rowOf: new Map(rows) };
    })
  );
}

/** An image at its place in the scene. Its labels and tables are opened when first needed. */
export class PlacedImage {
  readonly image: Image;
  private readonly opened = new Map<string, Promise<unknown>>();

  constructor(
    readonly found: FoundImage,
    readonly area: Rectangle
  ) {
    this.image = found.image;
  }

  channelIndex(key: string): number | undefined {
    return this.image.channels.find((channel) => channelKey(channel) === key)?.index;
  }

  async label(name: string): Promise<Image | undefined> {
    if (!this.found.labelNames.includes(name)) return undefined;
    return this.once(`labels/${name}`, () => this.image.label(name));
  }

  /** Rows are found by the table's index, never by their order. */
  async measurements(label: string, id: number): Promise<Measurement[]> {
    const tables = await this.once('tables', () => readFeatures(this.image));
    return tables.flatMap((features) => {
      const row = features.rowOf.get(id);
      if (features.label !== label || row === undefined) return [];
      return features.table.columns.map(({ name, values }) => ({
        name,
        value: values[row],
        unit: features.units.get(name)
      }));
    });
  }

  /** A failure is not remembered, so the next call tries again. */
  private once<T>(key: string, open: () => Promise<T>): Promise<T> {
    if (!this.opened.has(key)) {
      const opening = open();
      opening.catch(() => this.opened.delete(key));
      this.opened.set(key, opening);
    }
    return this.opened.get(key) as Promise<T>;
  }
}
