import { and, eq, inArray, sql, type SQL } from 'drizzle-orm';
import { filterChoices, type ListedImage } from '$lib/contract/images';
import { atomically, rowsOf, type Database } from './database';
import { memoryOf } from './memory';
import { datasets, images, imageUnits } from './schema';

/** A dataset's images at one moment. Nothing in it may be changed, since all requests share it. */
export class ImageList {
  /** In the order in which they were first listed. */
  readonly all: ListedImage[];
  private knownChoices: ReturnType<typeof filterChoices> | undefined;
  private knownOrder: ListedImage[] | undefined;

  constructor(
    readonly byUrl: ReadonlyMap<string, ListedImage>,
    readonly revision: number
  ) {
    this.all = [...byUrl.values()];
  }

  get choices(): ReturnType<typeof filterChoices> {
    return (this.knownChoices ??= filterChoices(this.all));
  }

  get sorted(): ListedImage[] {
    return (this.knownOrder ??= this.all.toSorted((a, b) => (a.zarr_url < b.zarr_url ? -1 : 1)));
  }
}

const listsOf = memoryOf<ImageList>(500_000, ({ all }) => all.length);

/** As one text, since handing over rows one by one takes several times as long. */
function changedSince(db: Database, datasetId: number, revision: number): ListedImage[] {
  const [[text]] = db.values<[string | null]>(sql`
    select group_concat('{"zarr_url":' || json_quote(zarr_url) || ',"origin":' || json_quote(origin)
      || ',"attributes":' || attributes || ',"types":' || types || '}')
    from (select * from images where dataset_id = ${datasetId} and revision > ${revision} order by id)`);
  return JSON.parse(`[${text ?? ''}]`);
}

/** From memory, with only the images that have changed read again. */
export function imageListOf(db: Database, datasetId: number): ImageList {
  const { revision = 0, last_removal = 0 } =
    db.select().from(datasets).where(eq(datasets.id, datasetId)).get() ?? {};
  const kept = listsOf(db).get(datasetId);
  if (kept?.revision === revision) return kept;
  const base = kept && kept.revision >= last_removal ? kept : undefined;
  const byUrl = new Map(base?.byUrl);
  for (const image of changedSince(db, datasetId, base?.revision ?? -1))
    byUrl.set(image.zarr_url, image);
  const list = new ImageList(byUrl, revision);
  listsOf(db).set(datasetId, list);
  return list;
}

export interface ImageChanges {
  updated: ListedImage[];
  removed: string[];
}

/** The only way in which a list changes. A removed image loses its statuses: as in Fractal, only that of the step which removes it, if one does. */
export function changeImages(
  db: Database,
  datasetId: number,
  { updated, removed }: ImageChanges,
  stepId?: number | null
): void {
  if (updated.length + removed.length === 0) return;
  atomically(db, () => {
    const next = sql`${datasets.revision} + 1`;
    const { revision } = db
      .update(datasets)
      .set({ revision: next, ...(removed.length > 0 && { last_removal: next }) })
      .where(eq(datasets.id, datasetId))
      .returning()
      .get();
    const rows = updated.map(({ zarr_url, origin, attributes, types }) => [
      zarr_url,
      origin,
      attributes,
      types
    ]);
    db.run(sql`
      insert into images (dataset_id, revision, zarr_url, origin, attributes, types)
      select ${datasetId}, ${revision}, value ->> 0, value ->> 1, value -> 2, value -> 3 from ${rowsOf(rows)} where true
      on conflict (dataset_id, zarr_url) do update
      set revision = excluded.revision, origin = excluded.origin, attributes = excluded.attributes, types = excluded.types`);
    if (removed.length === 0) return;
    const isRemoved = (table: typeof images | typeof imageUnits): SQL | undefined =>
      and(
        eq(table.dataset_id, datasetId),
        inArray(table.zarr_url, sql`(select value from ${rowsOf(removed)})`)
      );
    db.delete(images).where(isRemoved(images)).run();
    db.delete(imageUnits)
      .where(and(isRemoved(imageUnits), stepId ? eq(imageUnits.step_id, stepId) : undefined))
      .run();
  });
}
