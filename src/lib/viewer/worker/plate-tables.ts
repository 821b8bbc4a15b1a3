import pLimit from 'p-limit';
import { conditionsIn, type Conditions, type ImagePlace } from '$lib/ngff/tables/conditions';
import { readTable } from '$lib/ngff/tables/read-table';
import { readTableInfo, type Table, type TableInfo } from '$lib/ngff/tables/table';
import { tableNamesOf } from '$lib/ngff/pyramid';
import { reasonOf } from '$lib/zarr/errors';
import { requireSubgroup, type Group } from '$lib/zarr/group';
import type { ImageTable } from '../measure/frame';
import { Memo } from './memo';
import type { OpenScene } from './open-scene';
import type { PlacedImage } from './placed-image';
import type { GridWell } from './plate-grid';

export interface TableChoice extends TableInfo {
  name: string;
}

/** The first few wells go alone, so that the heat map starts at once. */
const WELLS_AT_ONCE = { first: 12, batched: 128, plain: 12 };

/** Reads the tables of every image of a scene. Whatever cannot be read goes to `notes`, and the rest is used. */
export class PlateTables {
  readonly notes = new Set<string>();
  private readonly memo = new Memo();
  private readonly choices = new Map<string, Promise<TableChoice[]>>();

  constructor(private readonly scene: OpenScene) {}

  /** Those of the images that were read so far, or else of the first wells that have any. */
  async list(): Promise<TableChoice[]> {
    const { wells } = this.scene.grid;
    for (let start = 0; start < wells.length && this.choices.size === 0; start = 4 * start + 1) {
      const images = await Promise.all(
        wells.slice(start, 4 * start + 1).map((well) => this.imagesOf(well))
      );
      await Promise.all(images.flat().map((placed) => this.namesIn(placed)));
    }
    return (await Promise.all(this.choices.values())).flat();
  }

  /** `layout` takes the place of stored conditions of the same names. */
  async read(
    name: string,
    layout: Table | undefined,
    onWell: (images: ImageTable[]) => void,
    signal: AbortSignal
  ): Promise<ImageTable[]> {
    const stored = await this.memo.once('conditions', () => this.plateConditions());
    const ofPlate = [...stored, ...(layout ? [layout] : [])].map(conditionsIn);
    const inTurn = pLimit(WELLS_AT_ONCE.first);
    const readWell = async (well: GridWell): Promise<ImageTable[]> => {
      if (signal.aborted) return [];
      const read = (await this.imagesOf(well)).map((placed) =>
        this.readImage(placed, well, name, ofPlate).catch((error: unknown) => this.skip(error))
      );
      const images = (await Promise.all(read)).flat();
      inTurn.concurrency = this.scene.isBatched ? WELLS_AT_ONCE.batched : WELLS_AT_ONCE.plain;
      if (images.length > 0 && !signal.aborted) onWell(images);
      return images;
    };
    return (await Promise.all(this.scene.grid.wells.map((well) => inTurn(readWell, well)))).flat();
  }

  private skip(error: unknown): [] {
    this.notes.add(reasonOf(error));
    return [];
  }

  private imagesOf(well: GridWell): Promise<PlacedImage[]> {
    return this.scene.imagesOf(well).catch((error: unknown) => this.skip(error));
  }

  private async namesIn(placed: PlacedImage): Promise<string[]> {
    const names = await placed.tableNames().catch((error: unknown) => this.skip(error));
    for (const name of names.filter((each) => !this.choices.has(each))) {
      const describe = (group: Group): TableChoice[] => [{ name, ...readTableInfo(group) }];
      // Another well may have it whole.
      const forget = (error: unknown): [] => (this.choices.delete(name), this.skip(error));
      this.choices.set(name, placed.levels.pyramid.table(name).then(describe, forget));
    }
    return names;
  }

  private async plateConditions(): Promise<Table[]> {
    const { root, kind } = this.scene;
    const names =
      kind === 'plate' ? await tableNamesOf(root).catch((error: unknown) => this.skip(error)) : [];
    const read = async (name: string): Promise<Table[]> => {
      const group = await requireSubgroup(root, `tables/${name}`);
      return readTableInfo(group).type === 'condition_table' ? [await readTable(group)] : [];
    };
    return (
      await Promise.all(names.map((name) => read(name).catch((error: unknown) => this.skip(error))))
    ).flat();
  }

  private async readImage(
    placed: PlacedImage,
    well: GridWell,
    name: string,
    ofPlate: ((image: ImagePlace) => Conditions)[]
  ): Promise<ImageTable[]> {
    const { pyramid } = placed.levels;
    const names = await this.namesIn(placed);
    if (!names.includes(name)) return [];
    const group = await pyramid.table(name);
    const table = await readTable(group);
    table.notes?.forEach((note) => this.notes.add(note));

    const own: typeof ofPlate = [];
    for (const other of names) {
      const [choice] = (await this.choices.get(other)) ?? [];
      if (choice?.type === 'condition_table' && other !== name)
        own.push(conditionsIn(await readTable(await pyramid.table(other))));
    }
    const [row = '', column = ''] = well.path.split('/');
    const { path } = placed.place;
    const place = {
      row,
      column,
      acquisition: this.scene.part,
      pathInWell: path.split('/').at(-1) ?? ''
    };
    const conditions: Conditions = new Map([...own, ...ofPlate].flatMap((of) => [...of(place)]));
    const named = well.name ? { name: well.name, row, column } : undefined;
    return [{ path, well: named, conditions, table, units: readTableInfo(group).units }];
  }
}
