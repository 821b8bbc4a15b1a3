import { join } from 'node:path';
import { eq } from 'drizzle-orm';
import type { Context as RequestContext } from 'hono';
import { streamSSE } from 'hono/streaming';
import type { Notice, RanWith, StepProgress } from '$lib/contract/extensions';
import { openApiDocument } from '$lib/contract/openapi';
import { version } from '../../../package.json';
import { imagesByRun, runsOf, stepsOf } from '../db/queries';
import { runs, type RunRow, type UnitRow } from '../db/schema';
import { makeExample } from '../example';
import { STOPPED } from '../runner/runner';
import { progressOfUnit } from '../runner/unit-result';
import type { Context, Handlers } from './context';
import { presentRun, unitsOf } from './history';
import { findJob } from './jobs';
import { findDataset, findWorkflow } from './lookups';

const MAX_NOTICES = 50;
/** Units start in order, so those that are running are the first of the unfinished. */
const MOST_WATCHED = 32;
/** The shortest and the longest time between two events of a stream. */
const EVENT_GAP_MS = { shortest: 150, longest: 2000 };

/** Errors first. Units with the same message share one notice. */
function noticesOf(run: RunRow, units: UnitRow[]): Notice[] {
  const notices = new Map<string, Notice>();
  if (run.error) notices.set(run.error, { severity: 'error', message: run.error, zarr_urls: [] });
  for (const severity of ['error', 'warning'] as const) {
    for (const { [severity]: message, phase, zarr_urls } of units) {
      if (!message || message === STOPPED) continue;
      const notice = notices.get(message) ?? { severity, message, zarr_urls: [] };
      if (phase === 'parallel') notice.zarr_urls.push(...zarr_urls);
      notices.set(message, notice);
    }
  }
  return [...notices.values()].slice(0, MAX_NOTICES);
}

function ranWith({ task_id, workflowtask_dump: dump }: RunRow): RanWith {
  return {
    task_id,
    args: { non_parallel: dump.args_non_parallel, parallel: dump.args_parallel },
    type_filters: dump.type_filters
  };
}

/** `run` is the latest of a step's runs, and `older` are the others. */
function progressOf(context: Context, [run, ...older]: RunRow[]): StepProgress {
  const units = unitsOf(context, run);
  const perImage = units.filter(({ phase }) => phase === 'parallel');
  const counts = imagesByRun(context.db, Number(run.step_id), run.dataset_id);
  return {
    ...ranWith(run),
    job_id: run.job_id,
    started: run.timestamp_started,
    order: Number(run.workflowtask_dump.order),
    earlier: older.flatMap((each) =>
      counts.has(each.id) ? { ...ranWith(each), images: Number(counts.get(each.id)) } : []
    ),
    last_image: run.last_image,
    is_stopped: units.some(({ error }) => error === STOPPED),
    total: perImage.length,
    done: perImage.filter(({ outcome }) => outcome === 'done').length,
    failed: perImage.filter(({ outcome }) => outcome === 'failed').length,
    under_way: perImage
      .filter(({ outcome }) => !outcome)
      .slice(0, MOST_WATCHED)
      .reduce((sum, { logfile }) => sum + progressOfUnit(logfile), 0),
    notices: noticesOf(run, units)
  };
}

export const extensionHandlers = {
  getCapabilities: () => ({
    token_sign_in: true,
    stop_jobs: true,
    progress: true,
    example: true,
    guarded_saves: true,
    job_runs: true
  }),

  getOpenApi: () => openApiDocument(version),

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

  makeExample: ({ home }) => makeExample(join(home, 'examples'))
} satisfies Partial<Handlers>;

/** Sends the job's status whenever it has moved on. A job of another process is only heard by the timer. */
export function streamJobEvents(context: Context, request: RequestContext): Response {
  const { project_id, job_id } = request.req.param();
  const ids = { project_id: Number(project_id), job_id: Number(job_id) };
  const event = String(findJob(context, ids).id);
  return streamSSE(request, async (stream) => {
    let hasMoved = true;
    const onProgress = (): void => void (hasMoved = true);
    context.runner.progress.on(event, onProgress);
    try {
      for (let sentAt = 0; !stream.aborted; await stream.sleep(EVENT_GAP_MS.shortest)) {
        if (!hasMoved && Date.now() - sentAt < EVENT_GAP_MS.longest) continue;
        [hasMoved, sentAt] = [false, Date.now()];
        const { status } = findJob(context, ids);
        await stream.writeSSE({ data: status });
        if (status !== 'submitted') return;
      }
    } finally {
      context.runner.progress.off(event, onProgress);
    }
  });
}
