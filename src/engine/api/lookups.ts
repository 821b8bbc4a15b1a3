import { and, eq } from 'drizzle-orm';
import { stepsOf, type StepRow } from '../db/queries';
import {
  datasets,
  projects,
  steps,
  workflows,
  type DatasetRow,
  type JobRow,
  type ProjectRow,
  type WorkflowRow
} from '../db/schema';
import type { Services } from './context';
import { conflict, found } from './refusal';

export function findProject({ db }: Services, { project_id }: { project_id: number }): ProjectRow {
  return found(db.select().from(projects).where(eq(projects.id, project_id)).get(), 'The project');
}

export function findDataset(
  { db }: Services,
  ids: { project_id: number; dataset_id: number }
): DatasetRow {
  const matches = and(eq(datasets.id, ids.dataset_id), eq(datasets.project_id, ids.project_id));
  return found(db.select().from(datasets).where(matches).get(), 'The dataset');
}

export function findWorkflow(
  { db }: Services,
  ids: { project_id: number; workflow_id: number }
): WorkflowRow {
  const matches = and(eq(workflows.id, ids.workflow_id), eq(workflows.project_id, ids.project_id));
  return found(db.select().from(workflows).where(matches).get(), 'The workflow');
}

export function findStep(
  context: Services,
  ids: { project_id: number; workflow_id?: number; step_id: number }
): StepRow {
  const { db } = context;
  const row = found(db.select().from(steps).where(eq(steps.id, ids.step_id)).get(), 'The step');
  const { id } = findWorkflow(context, { workflow_id: row.workflow_id, ...ids });
  return found(
    stepsOf(db, id).find((step) => step.id === row.id),
    'The step'
  );
}

/** Refuses `action` while a job runs on the given project, workflow or dataset. */
export function requireIdle(
  { runner }: Services,
  key: keyof JobRow & `${string}_id`,
  id: number,
  action: string
): void {
  const job = runner.liveJobs().find((live) => live[key] === id);
  if (job) conflict(`Cannot ${action} while job ${job.id} is running. Wait for it, or stop it.`);
}

/** Drizzle refuses an update that sets nothing. */
export function hasChanges(changes: object): boolean {
  return Object.values(changes).some((value) => value !== undefined);
}

export function setStar(
  { db }: Services,
  table: typeof projects | typeof datasets | typeof workflows,
  { id }: { id: number },
  is_starred: boolean
): void {
  db.update(table).set({ is_starred }).where(eq(table.id, id)).run();
}
