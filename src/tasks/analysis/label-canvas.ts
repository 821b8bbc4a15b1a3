import { addLabel, addTable } from '$lib/disk/image-parts';
import { Census } from '$lib/imaging/objects/census';
import { paintRuns, type Runs } from '$lib/imaging/objects/runs';
import type { Level } from '$lib/ngff/level';
import { versioned } from '$lib/ngff/ome';
import { recording } from '$lib/ngff/provenance';
import type { Column, Table } from '$lib/ngff/tables/table';
import { ANY_BLOCK, type Volume } from '$lib/ngff/volume';
import { layoutLike, PyramidWriter } from '$lib/ngff/write/pyramid-writer';
import { countOf, quoteAll } from '$lib/text/wording';
import type { Log } from '../protocol/declare';
import { refuseToReplace } from '../shared/names';
import { locationOf } from './lookups';
import { RunStore } from './run-store';
import type { Scope } from './scope';

const MOST_IDS = 2 ** 32 - 1;

const maskingTableName = (label: string): string => `${label}_ROI_table`;

/** What later steps' forms offer of a task that writes the label image named by `argument`. */
export const createsLabel = (argument: string): { kind: 'label' | 'table'; names: string[] }[] => [
  { kind: 'label', names: [`{${argument}}`] },
  { kind: 'table', names: [maskingTableName(`{${argument}}`)] }
];

/** The box around each object. `censuses` has one for each time point. */
export function maskingTable(
  censuses: Pick<Census, 'objects'>[],
  { size, pixelSize }: Pick<Level, 'size' | 'pixelSize'>
): Table {
  const rows = censuses.flatMap(({ objects }, t) => objects.map((object) => ({ object, t })));
  const column = (name: string, value: (row: (typeof rows)[number]) => number): Column => ({
    name,
    kind: 'float',
    values: Float64Array.from(rows, value)
  });
  const axes = ['x', 'y', 'z'] as const;
  const index: Column = {
    name: 'label',
    kind: 'integer',
    values: rows.map(({ object }) => object.id)
  };
  const columns = [
    ...axes.map((axis) =>
      column(`${axis}_micrometer`, ({ object }) => object[axis].first * pixelSize[axis])
    ),
    ...axes.map((axis) =>
      column(`len_${axis}_micrometer`, ({ object }) => object[axis].length * pixelSize[axis])
    ),
    ...(size.t > 1
      ? [column('t_second', ({ t }) => t * pixelSize.t), column('len_t_second', () => pixelSize.t)]
      : [])
  ];
  return { index, columns };
}

/** A new label image at the scope's level. Objects are added as runs, in any order, and must not overlap. */
export class LabelCanvas {
  private readonly store = new RunStore();
  private readonly censuses: Census[];
  private lastId = 0;

  private constructor(
    private readonly scope: Scope,
    readonly name: string
  ) {
    this.censuses = Array.from({ length: scope.level.size.t }, () => new Census());
  }

  /** `inputs` names the label images that the task reads. */
  static async start(
    scope: Scope,
    name: string,
    overwrite: boolean,
    inputs: (string | undefined)[] = []
  ): Promise<LabelCanvas> {
    if ([scope.settings.mask, ...inputs].includes(name))
      throw new Error(
        `The step uses the label image "${name}", so it cannot also write it. Choose another name for the result.`
      );
    if (!overwrite && (await scope.image.labelNames()).includes(name))
      refuseToReplace('label image', name, locationOf(scope.image));
    return new LabelCanvas(scope, name);
  }

  get count(): number {
    return this.censuses.reduce((sum, { byId }) => sum + byId.size, 0);
  }

  /** Sets `count` ids aside, and gives the one before them. Ids go on counting through regions and time. */
  reserve(count: number): number {
    if (this.lastId + count > MOST_IDS)
      throw new Error(
        'There are over four billion objects. Smooth the image, or raise the threshold.'
      );
    return (this.lastId += count) - count;
  }

  add(t: number, z: number, runs: Runs): void {
    this.censuses[t].add(runs, z);
    this.store.add(t, z, runs);
  }

  /** Writes the label image, and the table of its boxes. `remade` names other tables of it that the task writes anew. */
  async save(log: Log, remade: string[] = []): Promise<void> {
    const { name, scope, store } = this;
    const { image, grid, level, settings } = scope;
    const volume: Volume = {
      size: { ...level.size, c: 1 },
      pixelType: 'uint32',
      block: ANY_BLOCK,
      async paint({ t, z }, target) {
        target.data.fill(0);
        for (const runs of store.rows(t, z, target.y, target.y + target.height))
          paintRuns(runs, target);
      }
    };
    const like = layoutLike(grid, level);
    const layout = {
      ...like,
      size: volume.size,
      dimensions: like.dimensions.filter((dimension) => dimension !== 'c'),
      levelCount: grid.multiscale.levels.length - settings.level
    };
    const stale = await addLabel(image, name, async (folder) => {
      const writer = new PyramidWriter(folder, layout, 'labels');
      await writer.write(volume);
      await writer.finish(
        name,
        {
          'image-label': versioned({ source: { image: '../../' } }, layout.format)
        },
        recording(log.provenance)
      );
    });
    await addTable(image.group, maskingTableName(name), maskingTable(this.censuses, level), {
      type: 'masking_roi_table',
      label: name,
      provenance: log.provenance
    });

    const withdrawn = stale.filter(
      (table) => table !== maskingTableName(name) && !remade.includes(table)
    );
    if (withdrawn.length > 0)
      log.info(`The objects have changed, so ${quoteAll(withdrawn)} must be measured again.`);
    if (this.count > 0) log.info(`Wrote ${countOf(this.count, 'object')} to "${name}".`);
    else log.warn(`No objects were found for "${name}", so its tables are empty.`);
  }
}
