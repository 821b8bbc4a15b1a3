import { and, desc, eq, sql } from 'drizzle-orm';
import { oncePer, type Database } from './database';
import { runs, steps, taskGroups, tasks, type RunRow, type TaskRow } from './schema';

export type StepRow = typeof steps.$inferSelect & {
  task: TaskRow;
  group: typeof taskGroups.$inferSelect;
};

const stepsQuery = oncePer((db) =>
  db
    .select()
    .from(steps)
    .innerJoin(tasks, eq(steps.task_id, tasks.id))
    .innerJoin(taskGroups, eq(tasks.taskgroupv2_id, taskGroups.id))
    .where(eq(steps.workflow_id, sql.placeholder('workflowId')))
    .orderBy(steps.order)
    .prepare()
);

export const stepsOf = (db: Database, workflowId: number): StepRow[] =>
  stepsQuery(db)
    .all({ workflowId })
    .map((row) => ({ ...row.steps, task: row.tasks, group: row.task_groups }));

const runsQuery = oncePer((db) =>
  db
    .select()
    .from(runs)
    .where(
      and(
        eq(runs.step_id, sql.placeholder('stepId')),
        eq(runs.dataset_id, sql.placeholder('datasetId'))
      )
    )
    .orderBy(desc(runs.id))
    .prepare()
);

/** The newest first. */
export const runsOf = (db: Database, stepId: number, datasetId: number): RunRow[] =>
  runsQuery(db).all({ stepId, datasetId });
