import { and, count, desc, eq } from 'drizzle-orm';
import { STATUS_ATTRIBUTE, type ListedImage } from '$lib/contract/images';
import type { Status } from '$lib/contract/resources';
import type { Database } from './database';
import {
  images,
  imageUnits,
  runs,
  steps,
  taskGroups,
  tasks,
  units,
  type RunRow,
  type TaskRow
} from './schema';

export type StepRow = typeof steps.$inferSelect & {
  task: TaskRow;
  group: typeof taskGroups.$inferSelect;
};

export function stepsOf(db: Database, workflowId: number): StepRow[] {
  return db
    .select()
    .from(steps)
    .innerJoin(tasks, eq(steps.task_id, tasks.id))
    .innerJoin(taskGroups, eq(tasks.taskgroupv2_id, taskGroups.id))
    .where(eq(steps.workflow_id, workflowId))
    .orderBy(steps.order)
    .all()
    .map((row) => ({ ...row.steps, task: row.tasks, group: row.task_groups }));
}

/** In the order in which they were first listed. */
export function imagesOf(db: Database, datasetId: number): ListedImage[] {
  const { zarr_url, origin, attributes, types } = images;
  return db
    .select({ zarr_url, origin, attributes, types })
    .from(images)
    .where(eq(images.dataset_id, datasetId))
    .orderBy(images.id)
    .all();
}

export function runsOf(db: Database, stepId: number, datasetId: number): RunRow[] {
  return db
    .select()
    .from(runs)
    .where(and(eq(runs.step_id, stepId), eq(runs.dataset_id, datasetId)))
    .orderBy(desc(runs.id))
    .all();
}

export interface ImageUnit {
  status: Status;
  has_warnings: boolean;
  logfile: string;
}

/** The latest unit of a step for each image that it has worked on, by URL. */
export function latestUnits(
  db: Database,
  stepId: number,
  datasetId: number
): Map<string, ImageUnit> {
  const { status, has_warnings, logfile } = units;
  const rows = db
    .select({ url: imageUnits.zarr_url, status, has_warnings, logfile })
    .from(imageUnits)
    .innerJoin(units, eq(imageUnits.unit_id, units.id))
    .where(and(eq(imageUnits.step_id, stepId), eq(imageUnits.dataset_id, datasetId)))
    .all();
  return new Map(rows.map(({ url, ...unit }) => [url, unit]));
}

/** For each run of a step, the number of images whose latest unit succeeded in it. */
export function imagesByRun(db: Database, stepId: number, datasetId: number): Map<number, number> {
  const rows = db
    .select({ run: units.run_id, images: count() })
    .from(imageUnits)
    .innerJoin(units, eq(imageUnits.unit_id, units.id))
    .where(
      and(
        eq(imageUnits.step_id, stepId),
        eq(imageUnits.dataset_id, datasetId),
        eq(units.status, 'done')
      )
    )
    .groupBy(units.run_id)
    .all();
  return new Map(rows.map((row) => [row.run, row.images]));
}

export function withStatus(list: ListedImage[], latest: Map<string, ImageUnit>): ListedImage[] {
  return list.map((image) => {
    const status = latest.get(image.zarr_url)?.status ?? 'unset';
    return { ...image, attributes: { ...image.attributes, [STATUS_ATTRIBUTE]: status } };
  });
}
