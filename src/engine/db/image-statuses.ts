import { eq, sql } from 'drizzle-orm';
import {
  filterImages,
  STATUS_ATTRIBUTE,
  type AttributeFilters,
  type ListedImage,
  type TypeFilters
} from '$lib/contract/images';
import type { Status } from '$lib/contract/replies';
import type { Database } from './database';
import { memoryOf } from './memory';
import { runsOf } from './queries';
import { datasets, type RunRow } from './schema';

export interface LatestUnit {
  id: number;
  runId: number;
  status: Status;
  hasWarnings: boolean;
  /** The number of images whose latest unit it is. */
  images: number;
}

function listOf<Row>(db: Database, query: ReturnType<typeof sql>): Row[] {
  return JSON.parse(db.values<[string]>(query)[0][0]);
}

/** The latest unit of one step for each image of one dataset. */
export class ImageStatuses {
  readonly units = new Map<number, LatestUnit>();
  private readonly byUrl = new Map<string, LatestUnit>();
  private readonly revisions = new Map<number, number>();

  /** `stamp` changes whenever an image gets another unit, or is removed. */
  constructor(
    db: Database,
    stepId: number,
    datasetId: number,
    readonly stamp: string
  ) {
    const query = sql`select json_group_array(json_array(zarr_url, unit_id)) from image_units where step_id = ${stepId} and dataset_id = ${datasetId}`;
    for (const [url, id] of listOf<[string, number]>(db, query)) {
      const unit = this.units.get(id) ?? {
        id,
        runId: 0,
        status: 'submitted',
        hasWarnings: false,
        images: 0
      };
      if (unit.images++ === 0) this.units.set(id, unit);
      this.byUrl.set(url, unit);
    }
  }

  get size(): number {
    return this.byUrl.size;
  }

  unitOf(url: string): LatestUnit | undefined {
    return this.byUrl.get(url);
  }

  statusOf({ zarr_url }: ListedImage): Status | 'unset' {
    return this.byUrl.get(zarr_url)?.status ?? 'unset';
  }

  /** The number of images whose latest unit passes the test. */
  count(test: (unit: LatestUnit) => boolean): number {
    let images = 0;
    for (const unit of this.units.values()) if (test(unit)) images += unit.images;
    return images;
  }

  /** As `filterImages`, where the attributes may also ask for statuses. */
  filter(
    images: ListedImage[],
    types: TypeFilters,
    { [STATUS_ATTRIBUTE]: wanted, ...attributes }: AttributeFilters
  ): ListedImage[] {
    const matches = filterImages(images, types, attributes);
    return wanted ? matches.filter((image) => wanted.includes(this.statusOf(image))) : matches;
  }

  catchUp(db: Database, runs: RunRow[]): void {
    for (const { id: runId, revision } of runs) {
      if (this.revisions.get(runId) === revision) continue;
      this.revisions.set(runId, revision);
      const query = sql`select json_group_array(json_array(id, status, has_warnings)) from units where run_id = ${runId}`;
      for (const [id, status, warns] of listOf<[number, Status, number]>(db, query)) {
        const unit = this.units.get(id);
        if (unit) [unit.runId, unit.status, unit.hasWarnings] = [runId, status, warns > 0];
      }
    }
  }
}

const statusesOf = memoryOf<ImageStatuses>(1_000_000, ({ size }) => size);

export function imageStatusesOf(db: Database, stepId: number, datasetId: number): ImageStatuses {
  const [key, runs] = [`${stepId} ${datasetId}`, runsOf(db, stepId, datasetId)];
  const dataset = db.select().from(datasets).where(eq(datasets.id, datasetId)).get();
  const lastUnit = db.values<[number]>(
    sql`select max(id) from units where run_id = ${runs[0]?.id ?? 0}`
  );
  const stamp = [dataset?.last_removal, runs[0]?.id, lastUnit].join(' ');
  let statuses = statusesOf(db).get(key);
  if (statuses?.stamp !== stamp)
    statusesOf(db).set(key, (statuses = new ImageStatuses(db, stepId, datasetId, stamp)));
  statuses.catchUp(db, runs);
  return statuses;
}
