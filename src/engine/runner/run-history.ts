import { and, eq } from 'drizzle-orm';
import type { Phase } from '$lib/contract/manifest';
import { atomically, type Database } from '../db/database';
import type { StepRow } from '../db/queries';
import { images, imageUnits, runs, units } from '../db/schema';
import type { ImageChanges } from './image-updates';
import type { UnitResult } from './unit-result';

export interface PlannedUnit {
  zarr_urls: string[];
  logfile: string;
}

/** Records one execution of a step as it goes. */
export class RunHistory {
  private readonly runId: number;
  private readonly place: { step_id: number; dataset_id: number };

  constructor(
    private readonly db: Database,
    { group, ...step }: StepRow,
    start: { job_id: number; dataset_id: number; num_available_images: number }
  ) {
    this.place = { step_id: step.id, dataset_id: start.dataset_id };
    const { id, name, type, version, input_types, output_types } = step.task;
    const task = { id, name, type, version, input_types, output_types };
    this.runId = db
      .insert(runs)
      .values({
        ...start,
        ...this.place,
        task_id: id,
        workflowtask_dump: { ...step, task_type: type, task }
      })
      .returning()
      .get().id;
  }

  /** Gives the ids of the new units. With `speaksForImages`, each decides the status of its images. */
  addUnits(phase: Phase, planned: PlannedUnit[], speaksForImages: boolean): number[] {
    const { db } = this;
    const key = [imageUnits.step_id, imageUnits.dataset_id, imageUnits.zarr_url];
    return atomically(db, () =>
      planned.map((unit) => {
        const { id } = db
          .insert(units)
          .values({ ...unit, phase, run_id: this.runId })
          .returning()
          .get();
        for (const zarr_url of speaksForImages ? unit.zarr_urls : []) {
          db.insert(imageUnits)
            .values({ ...this.place, zarr_url, unit_id: id })
            .onConflictDoUpdate({ target: key, set: { unit_id: id } })
            .run();
        }
        return id;
      })
    );
  }

  /** The units of a compound task share one status, so theirs waits for `finish`. */
  endUnit(id: number, { error, warning }: UnitResult<unknown>, sharesStatus: boolean): void {
    const outcome = error === undefined ? 'done' : 'failed';
    const status = sharesStatus ? 'submitted' : outcome;
    this.db
      .update(units)
      .set({ status, outcome, error, warning, has_warnings: warning !== undefined })
      .where(eq(units.id, id))
      .run();
  }

  /** Saves the changes to the image list together with the run's status. */
  finish(status: 'done' | 'failed', { updated, removed }: ImageChanges): void {
    const { db } = this;
    const { step_id, dataset_id } = this.place;
    atomically(db, () => {
      for (const image of updated) {
        db.insert(images)
          .values({ ...image, dataset_id })
          .onConflictDoUpdate({ target: [images.dataset_id, images.zarr_url], set: image })
          .run();
      }
      for (const url of removed) {
        db.delete(images)
          .where(and(eq(images.dataset_id, dataset_id), eq(images.zarr_url, url)))
          .run();
        const ofStep = and(eq(imageUnits.step_id, step_id), eq(imageUnits.dataset_id, dataset_id));
        db.delete(imageUnits)
          .where(and(ofStep, eq(imageUnits.zarr_url, url)))
          .run();
      }
      const unsettled = and(eq(units.run_id, this.runId), eq(units.status, 'submitted'));
      db.update(units).set({ status }).where(unsettled).run();
      db.update(runs)
        .set({ status, last_image: updated.at(-1)?.zarr_url })
        .where(eq(runs.id, this.runId))
        .run();
    });
  }

  /** Fails the run and all its units, and saves nothing. */
  fail(error: string): void {
    atomically(this.db, () => {
      this.db.update(units).set({ status: 'failed' }).where(eq(units.run_id, this.runId)).run();
      this.db.update(runs).set({ status: 'failed', error }).where(eq(runs.id, this.runId)).run();
    });
  }
}
