import { and, eq, lt, desc, sql } from 'drizzle-orm';
import isEqual from 'fast-deep-equal';
import type { Amounts, ClusterJob } from '$lib/contract/extensions';
import type { Phase } from '$lib/contract/manifest';
import { atomically, rowsOf, type Database } from '../db/database';
import { changeImages, type ImageChanges } from '../db/image-lists';
import type { StepRow } from '../db/queries';
import { runs, units, type RunRow, type UnitRow } from '../db/schema';
import type { UnitResult } from './unit-result';

/** Each commit waits for the disk, so units that end close together share one. */
const SAVE_MS = 100;

export interface PlannedUnit {
  zarr_urls: string[];
  logfile: string;
}

export type RecordedUnit = Pick<UnitRow, 'id' | 'outcome'>;

type UnitNews = Partial<Pick<UnitRow, 'status' | 'outcome' | 'error' | 'warning'>> & Amounts;

export function startRun(
  db: Database,
  { group, ...step }: StepRow,
  start: Pick<RunRow, 'job_id' | 'dataset_id' | 'num_available_images'>
): RunRow {
  const { id, name, type, version, input_types, output_types } = step.task;
  const task = { id, name, type, version, input_types, output_types };
  return db
    .insert(runs)
    .values({
      ...start,
      step_id: step.id,
      task_id: id,
      workflowtask_dump: { ...step, task_type: type, task }
    })
    .returning()
    .get();
}

/** Records one execution of a step as it goes. */
export class RunHistory {
  private readonly unsaved = new Map<number, UnitNews>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly db: Database,
    private readonly run: RunRow,
    private readonly onChange: () => void
  ) {}

  /** The units of this phase, if the run had come so far before a restart. */
  recall(phase: Phase, planned: PlannedUnit[]): RecordedUnit[] | undefined {
    const { id, outcome, zarr_urls } = units;
    const rows = this.db
      .select({ id, outcome, zarr_urls })
      .from(units)
      .where(this.inPhase(this.run.id, phase))
      .orderBy(id)
      .all();
    if (rows.length === 0) return undefined;
    if (
      rows.length !== planned.length ||
      rows.some((row, i) => !isEqual(row.zarr_urls, planned[i].zarr_urls))
    )
      throw new Error(
        "The dataset's images have changed since this step began. Run the step again."
      );
    return rows;
  }

  /** With `speaksForImages`, each decides the status of its images. */
  addUnits(
    phase: Phase,
    planned: PlannedUnit[],
    speaksForImages: boolean,
    requested: Amounts
  ): RecordedUnit[] {
    const { db, run } = this;
    run.requested = { ...run.requested, [phase]: requested };
    this.save(() => {
      db.run(sql`
        insert into units (run_id, phase, zarr_urls, logfile)
        select ${run.id}, ${phase}, value -> 'zarr_urls', value ->> 'logfile' from ${rowsOf(planned)}`);
      if (speaksForImages)
        db.run(sql`
          insert or replace into image_units (step_id, dataset_id, zarr_url, unit_id)
          select ${run.step_id}, ${run.dataset_id}, url.value, units.id
          from units, json_each(units.zarr_urls) as url where ${this.inPhase(run.id, phase)}`);
    });
    return this.db
      .select({ id: units.id, outcome: units.outcome })
      .from(units)
      .where(this.inPhase(run.id, phase))
      .orderBy(units.id)
      .all();
  }

  /** What each image's unit took in the step's last run that had any. */
  earlierUsage(phase: Phase): Map<string, Amounts> {
    const { db, run } = this;
    const isEarlier = and(
      eq(runs.step_id, Number(run.step_id)),
      eq(runs.dataset_id, run.dataset_id),
      lt(runs.id, run.id),
      sql`requested is not null`
    );
    const earlier = db
      .select({ id: runs.id })
      .from(runs)
      .where(isEarlier)
      .orderBy(desc(runs.id))
      .get();
    const rows = db
      .select({
        url: sql<string>`zarr_urls ->> 0`,
        seconds: units.seconds,
        megabytes: units.megabytes
      })
      .from(units)
      .where(and(this.inPhase(earlier?.id ?? 0, phase), eq(units.outcome, 'done')))
      .all();
    return new Map(
      rows.map(({ url, seconds, megabytes }) => [
        url,
        { seconds: seconds ?? undefined, megabytes: megabytes ?? undefined }
      ])
    );
  }

  startUnit(id: number): void {
    this.note(id, { status: 'submitted', outcome: 'submitted' });
  }

  /** The units of a compound task share one status, so theirs waits for `finish`. */
  endUnit(
    id: number,
    { error, warning }: UnitResult<unknown>,
    used: Amounts,
    sharesStatus: boolean
  ): void {
    const outcome = error === undefined ? 'done' : 'failed';
    const { seconds, megabytes } = used;
    this.note(id, {
      status: sharesStatus ? 'submitted' : outcome,
      outcome,
      error,
      warning,
      seconds,
      megabytes
    });
  }

  showCluster(phase: Phase, jobs: ClusterJob[]): void {
    if (isEqual(this.run.cluster?.[phase], jobs)) return;
    this.run.cluster = { ...this.run.cluster, [phase]: jobs };
    this.saveSoon();
  }

  /** Saves the changes to the image list, and whatever `more` writes, together with the run's status. */
  finish(status: 'done' | 'failed', changes: ImageChanges, more: () => void): void {
    const { db, run } = this;
    this.save(() => {
      changeImages(db, run.dataset_id, changes, run.step_id);
      db.update(units)
        .set({ status })
        .where(and(eq(units.run_id, run.id), eq(units.status, 'submitted')))
        .run();
      db.update(runs)
        .set({ status, last_image: changes.updated.at(-1)?.zarr_url })
        .where(eq(runs.id, run.id))
        .run();
      more();
    });
  }

  /** Writes all that was noted, and then whatever `more` writes, in one transaction. */
  save(more?: () => void): void {
    const { db, run } = this;
    clearTimeout(this.timer);
    this.timer = undefined;
    atomically(db, () => {
      const news = [...this.unsaved].map(([id, each]) => ({ id, ...each }));
      db.run(sql`
        update units set has_started = true, status = value ->> 'status', outcome = value ->> 'outcome',
          error = value ->> 'error', warning = value ->> 'warning', has_warnings = value ->> 'warning' is not null,
          seconds = coalesce(value ->> 'seconds', seconds), megabytes = coalesce(value ->> 'megabytes', megabytes)
        from ${rowsOf(news)} where units.id = value ->> 'id'`);
      more?.();
      const { requested, cluster } = run;
      db.update(runs)
        .set({ requested, cluster, revision: sql`${runs.revision} + 1` })
        .where(eq(runs.id, run.id))
        .run();
    });
    this.unsaved.clear();
    this.onChange();
  }

  private note(id: number, news: UnitNews): void {
    this.unsaved.set(id, news);
    this.saveSoon();
  }

  private saveSoon(): void {
    this.timer ??= setTimeout(() => {
      try {
        this.save();
      } catch {
        // The notes are kept. If they still cannot be saved when the step ends, it fails with the cause.
      }
    }, SAVE_MS);
  }

  private inPhase(runId: number, phase: Phase): ReturnType<typeof and> {
    return and(eq(units.run_id, runId), eq(units.phase, phase));
  }
}
