import { and, desc, eq } from 'drizzle-orm';
import type { Database } from './database';
import { runs, steps, taskGroups, tasks, type RunRow, type TaskRow } from './schema';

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

export function runsOf(db: Database, stepId: number, datasetId: number): RunRow[] {
  return db
    .select()
    .from(runs)
    .where(and(eq(runs.step_id, stepId), eq(runs.dataset_id, datasetId)))
    .orderBy(desc(runs.id))
    .all();
}
