import { inArray } from 'drizzle-orm';
import isEqual from 'fast-deep-equal';
import type { ResourceSettings } from '$lib/contract/computing';
import { phasesOf } from '$lib/contract/manifest';
import { needsIn } from '$lib/contract/needs';
import { job as jobSchema, stepSettings } from '$lib/contract/replies';
import type { JobCreate } from '$lib/contract/requests';
import { countOf, quoteAll } from '$lib/text/wording';
import { reachOf } from '../accounts/folders';
import { stepsOf, type StepRow } from '../db/queries';
import { now, taskGroups } from '../db/schema';
import { runnable, whyOutOfReach, type JobPlan } from '../runner/job-plan';
import { placeOf } from './computing';
import type { Context, Handlers } from './context';
import { findJob, presentJob } from './jobs';
import { findDataset, findProject, findWorkflow, requireIdle } from './lookups';
import { conflict, forbid } from './refusal';
import { requireUsable } from './tasks';

function resourceOf(context: Context): ResourceSettings {
  const { resource } =
    placeOf(context, context.user) ?? forbid('You have no profile. Ask an administrator for one.');
  if (resource.prevent_new_submissions)
    conflict(
      `"${resource.name}" takes no new jobs at the moment. Try again later, or ask an administrator.`
    );
  return resource;
}

function accountFor(
  { user }: Context,
  { type }: ResourceSettings,
  { slurm_account }: JobCreate
): string | null {
  if (!slurm_account) return type === 'slurm' ? (user.slurm_accounts[0] ?? null) : null;
  if (!user.slurm_accounts.includes(slurm_account))
    conflict(
      `"${slurm_account}" is not one of your SLURM accounts${user.slurm_accounts.length > 0 ? `, which are ${quoteAll(user.slurm_accounts)}` : ''}. Add it under your account first.`
    );
  return slurm_account;
}

/** Refuses what the caller may not run, or what is certain to be refused later. */
function planFor(
  context: Context,
  steps: StepRow[],
  resource: ResourceSettings,
  zarrDir: string
): JobPlan {
  const reach = reachOf(context, context.user, zarrDir);
  for (const step of steps) {
    const title = `Step ${step.order + 1}, ${step.alias ?? step.task.name}`;
    requireUsable(context, step.task_id);
    const objection = whyOutOfReach(runnable(step), reach, [zarrDir]);
    if (objection) forbid(`${title}: ${objection}`);
    try {
      for (const phase of phasesOf(step.task.type)) needsIn(step[`meta_${phase}`]);
    } catch (error) {
      conflict(`${title}: ${(error as Error).message}`);
    }
  }
  return { ...reach, steps, resource };
}

function workOf(step: StepRow): unknown {
  const { alias, description, ...settings } = stepSettings.parse(step);
  return [step.id, step.order, step.task_id, settings];
}

export const submissionHandlers = {
  submitJob(context, call) {
    const { db, runner, user } = context;
    const [workflow, dataset] = [findWorkflow(context, call), findDataset(context, call)];
    const steps = stepsOf(db, workflow.id);
    if (steps.length === 0) conflict('The workflow has no steps yet. Add one first.');
    const first = call.body.first_task_index ?? 0;
    const last = call.body.last_task_index ?? steps.length - 1;
    if (first > last || last >= steps.length) {
      conflict(
        `first_task_index ${first} and last_task_index ${last} do not fit a workflow of ${countOf(steps.length, 'step')}. They count from 0.`
      );
    }
    if (call.body.worker_init && !user.is_superuser)
      forbid(
        'Only an administrator may give set-up lines (worker_init), since they run in a shell.'
      );
    const resource = resourceOf(context);
    const slurm_account = accountFor(context, resource, call.body);
    requireIdle(context, 'dataset_id', dataset.id, 'start another job on this dataset');
    const plan = planFor(context, steps.slice(first, last + 1), resource, dataset.zarr_dir);
    db.update(taskGroups)
      .set({ timestamp_last_used: now() })
      .where(
        inArray(
          taskGroups.id,
          plan.steps.map(({ group }) => group.id)
        )
      )
      .run();
    const { project_dump, workflow_dump, dataset_dump } = jobSchema.shape;
    const values = {
      ...call.body,
      slurm_account,
      first_task_index: first,
      last_task_index: last,
      project_id: call.project_id,
      workflow_id: workflow.id,
      dataset_id: dataset.id,
      project_dump: project_dump.parse(findProject(context, call)),
      workflow_dump: workflow_dump.parse(workflow),
      dataset_dump: dataset_dump.parse(dataset),
      user_id: user.id,
      user_email: user.email
    };
    return presentJob(runner.submit(values, plan));
  },

  continueJob(context, call) {
    const [{ db, runner }, job] = [context, findJob(context, call)];
    const { plan } = runner.planOf(job) ?? {};
    if (plan && runner.isOrphan(job)) {
      runner.resume(job);
      return presentJob(findJob(context, call));
    }
    if (job.status === 'submitted')
      conflict(`Job ${job.id} is still running. Wait for it, or stop it.`);
    if (!plan || !job.is_interrupted || job.dataset_id === null)
      conflict(
        'Only the latest job on a dataset can be continued, and only if it was interrupted. Run the steps again.'
      );
    const steps = stepsOf(db, job.workflow_dump.id).slice(
      job.first_task_index,
      job.last_task_index + 1
    );
    if (!isEqual(steps.map(workOf), plan.steps.map(workOf)))
      conflict(
        'The steps have changed since this job began, so its results would be a mixture. Run them again.'
      );
    resourceOf(context);
    runner.resume(job, planFor(context, steps, plan.resource, job.dataset_dump.zarr_dir));
    return presentJob(findJob(context, call));
  }
} satisfies Partial<Handlers>;
