import { api } from '$lib/client/browser';
import type { Notice } from '$lib/contract/extensions';
import { imageName, STATUS_ATTRIBUTE } from '$lib/contract/images';
import { isCompound } from '$lib/contract/manifest';
import type { Status, Step } from '$lib/contract/replies';
import { causeIn } from '$lib/contract/task-protocol';
import type { RunPlace } from './job-watcher.svelte';

export interface LogSource {
  /** It stands in the address. An image's is its path, so that a link outlasts a run. */
  key: string;
  name: string;
  status: Status;
  hasWarnings: boolean;
  read(): Promise<string>;
}

export const JOB_LOG = 'job';

export const hasTrouble = ({ status, hasWarnings }: LogSource): boolean =>
  status === 'failed' || hasWarnings;

export function jobLog(place: RunPlace, jobId: number): LogSource {
  const read = async (): Promise<string> =>
    (await api.getJob({ ...place, job_id: jobId, show_tmp_logs: true })).log ?? '';
  return { key: JOB_LOG, name: 'Whole job', status: 'done', hasWarnings: false, read };
}

type StepPlace = RunPlace & { workflowtask_id: number };

/** Each image's latest log, whichever run it is from. */
async function imageLogs(ids: StepPlace): Promise<LogSource[]> {
  const body = { attribute_filters: { [STATUS_ATTRIBUTE]: ['done', 'failed', 'submitted'] } };
  const { items } = await api.queryImageStatus({ ...ids, include_warnings: true, body });
  const { workflowtask_id, dataset_id } = ids;
  return items.map(({ zarr_url, attributes, has_warnings }) => ({
    key: zarr_url,
    name: imageName(zarr_url),
    status: attributes[STATUS_ATTRIBUTE] as Status,
    hasWarnings: !!has_warnings,
    read: () => api.getImageLog({ ...ids, body: { workflowtask_id, dataset_id, zarr_url } })
  }));
}

async function unitLogs(
  ids: StepPlace,
  step: Step,
  failed: string[] | undefined
): Promise<LogSource[]> {
  const run = (await api.listRuns(ids)).at(-1);
  if (!run) return [];
  const { items } = await api.listUnits({ ...ids, run_id: run.id });
  return items.map(({ id, status, has_warnings, zarr_urls: [url] }, index) => {
    const whole = isCompound(step.task_type) ? 'Planning' : 'All images';
    // All units of a compound task fail together, so their status does not tell which one did.
    const isBlameless =
      status === 'failed' && !!failed?.length && !(index > 0 && failed.includes(url));
    return {
      key: index === 0 ? 'step' : url,
      name: index === 0 ? whole : imageName(url),
      status: isBlameless ? 'done' : status,
      hasWarnings: has_warnings,
      read: () => api.getUnitLog({ ...ids, history_run_id: run.id, history_unit_id: id })
    };
  });
}

/** `failed` holds the images that are known to have an error of their own. */
export async function stepLogs(
  place: RunPlace,
  step: Step,
  failed: string[] | undefined
): Promise<LogSource[]> {
  const ids = { ...place, workflowtask_id: step.id };
  const all = await (step.task_type === 'parallel' ? imageLogs(ids) : unitLogs(ids, step, failed));
  const logs = [...new Map(all.map((log) => [log.key, log])).values()];
  if (new Set(logs.map(({ name }) => name)).size === logs.length) return logs;
  // A well has several images, in one plate or in several.
  const placeOf = (url: string): string => url.split('/').slice(-4).join('/');
  return logs.map((log) => (log.key === 'step' ? log : { ...log, name: placeOf(log.key) }));
}

const READ_FAILURES = 5;

/** Why a step failed, for a backend that only keeps logs: what the first few that did say. */
export async function causesInLogs(place: RunPlace, step: Step): Promise<Notice[]> {
  const failed = (await stepLogs(place, step, undefined)).filter(
    ({ status }) => status === 'failed'
  );
  const notices = new Map<string, Notice>();
  // All units of a compound task count as failed, and the last line of a sound one is no cause.
  for (const { key, read } of failed.slice(0, READ_FAILURES)) {
    const lines = (await read()).trim().split(/\r?\n/);
    const message = causeIn(lines) ?? (!isCompound(step.task_type) && lines.at(-1));
    if (!message) continue;
    const notice = notices.get(message) ?? { severity: 'error', message, zarr_urls: [] };
    if (key !== 'step') notice.zarr_urls.push(key);
    notices.set(message, notice);
  }
  return [...notices.values()];
}
