import { setTimeout as sleep } from 'node:timers/promises';
import { eq } from 'drizzle-orm';
import { endpoints } from '$lib/contract/endpoints';
import type { RanWith, StepProgress } from '$lib/contract/extensions';
import { imageStatusesOf } from '../db/image-statuses';
import { runsOf, stepsOf } from '../db/queries';
import { summaryOf, totalOf } from '../db/run-summary';
import { runs, type RunRow } from '../db/schema';
import { progressOfUnit } from '../log-files';
import { INTERRUPTED, STOPPED } from '../runner/endings';
import type { Context, Handlers } from './context';
import { presentRun } from './history';
import { findJob } from './jobs';
import { findDataset, findWorkflow } from './lookups';

/** The shortest and the longest time between two events of a stream. */
const EVENT_GAP_MS = { shortest: 150, longest: 2000 };

function ranWith({ task_id, workflowtask_dump: dump }: RunRow): RanWith {
  return {
    task_id,
    args: { non_parallel: dump.args_non_parallel, parallel: dump.args_parallel },
    type_filters: dump.type_filters
  };
}

/** `run` is the latest of a step's runs, and `older` are the others. */
function progressOf({ db }: Context, [run, ...older]: RunRow[]): StepProgress {
  const summary = summaryOf(db, run);
  const perImage = summary.phases.find(({ phase }) => phase === 'parallel');
  const counts = new Map<number, number>();
  for (const { runId, status, images } of older.length > 0
    ? imageStatusesOf(db, Number(run.step_id), run.dataset_id).units.values()
    : [])
    if (status === 'done') counts.set(runId, (counts.get(runId) ?? 0) + images);
  const notices = [
    ...(run.error ? [{ severity: 'error' as const, message: run.error, zarr_urls: [] }] : []),
    ...summary.notices
  ];
  return {
    ...ranWith(run),
    job_id: run.job_id,
    started: run.timestamp_started,
    order: Number(run.workflowtask_dump.order),
    earlier: older.flatMap((each) =>
      counts.has(each.id) ? { ...ranWith(each), images: Number(counts.get(each.id)) } : []
    ),
    last_image: run.last_image,
    is_stopped: notices.some(({ message }) => message === STOPPED),
    is_interrupted: run.error === INTERRUPTED,
    total: perImage?.total ?? 0,
    done: perImage?.succeeded ?? 0,
    failed: perImage?.miscarried ?? 0,
    under_way: summary.logFiles.reduce((sum, file) => sum + progressOfUnit(file), 0),
    running: totalOf(summary, 'running'),
    cluster: Object.values(run.cluster ?? {}).flat(),
    usage: summary.phases.map(({ phase, seconds, megabytes }) => ({
      phase,
      requested: run.requested?.[phase] ?? {},
      used: { seconds: seconds ?? undefined, megabytes: megabytes ?? undefined }
    })),
    // A unit may have warned of what it then failed on.
    notices: notices.filter(
      ({ message }, index) =>
        message !== STOPPED &&
        message !== INTERRUPTED &&
        notices.findIndex((first) => first.message === message) === index
    )
  };
}

/** Gives the job's status whenever it has moved on. A job of another process is only heard by the timer. */
async function* statusesOf(
  context: Context,
  ids: { project_id: number; job_id: number }
): AsyncGenerator<string> {
  let hasMoved = true;
  const onProgress = (): void => void (hasMoved = true);
  context.runner.progress.on(String(ids.job_id), onProgress);
  try {
    for (let sentAt = 0; ; await sleep(EVENT_GAP_MS.shortest)) {
      if (!hasMoved && Date.now() - sentAt < EVENT_GAP_MS.longest) continue;
      [hasMoved, sentAt] = [false, Date.now()];
      context.checkAgain();
      const { status } = findJob(context, ids);
      yield status;
      if (status !== 'submitted') return;
    }
  } catch {
    // Access was withdrawn. The page finds that out when it asks again.
  } finally {
    context.runner.progress.off(String(ids.job_id), onProgress);
  }
}

export const progressHandlers = {
  getProgress(context, call) {
    const dataset = findDataset(context, call);
    const progress: Record<string, StepProgress> = {};
    for (const step of stepsOf(context.db, findWorkflow(context, call).id)) {
      const all = runsOf(context.db, step.id, dataset.id);
      if (all.length > 0) progress[step.id] = progressOf(context, all);
    }
    return progress;
  },

  listJobRuns: (context, call) =>
    context.db
      .select()
      .from(runs)
      .where(eq(runs.job_id, findJob(context, call).id))
      .orderBy(runs.id)
      .all()
      .map((run) => presentRun(context, run)),

  followJob(context, call) {
    findJob(context, call);
    const statuses = statusesOf(context, call);
    const body = new ReadableStream<Uint8Array>({
      async pull(stream) {
        const { done, value } = await statuses.next();
        if (done) stream.close();
        else stream.enqueue(new TextEncoder().encode(`data: ${value}\n\n`));
      },
      cancel: () => void statuses.return(undefined)
    });
    return new Response(body, {
      headers: { 'content-type': endpoints.followJob.download, 'x-accel-buffering': 'no' }
    });
  }
} satisfies Partial<Handlers>;
