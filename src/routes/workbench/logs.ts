import { api } from '$lib/client/browser';
import { imageName } from '$lib/contract/images';
import { isCompound } from '$lib/contract/manifest';
import type { Step } from '$lib/contract/resources';
import type { RunPlace } from './job-watcher.svelte';

export interface LogSource {
  key: string;
  name: string;
  hasTrouble: boolean;
  read(): Promise<string>;
}

export function jobLog(place: RunPlace, jobId: number): LogSource {
  const read = async (): Promise<string> =>
    (await api.getJob({ ...place, job_id: jobId, show_tmp_logs: true })).log ?? '';
  return { key: 'job', name: 'Whole job', hasTrouble: false, read };
}

/** A log for each unit of the step's latest run. `troubled` holds the images known to have a notice. */
export async function unitLogs(
  place: RunPlace,
  step: Step,
  troubled: string[] | undefined
): Promise<LogSource[]> {
  const ids = { ...place, workflowtask_id: step.id };
  const run = (await api.listRuns(ids)).at(-1);
  if (!run) return [];
  const { items } = await api.listUnits({ ...ids, run_id: run.id });
  return items.map(({ id, status, has_warnings, zarr_urls }, index) => {
    const isPlanning = isCompound(step.task_type) && index === 0;
    const isOneImage = !isPlanning && zarr_urls.length === 1;
    // All units of a compound task fail together, so their status does not tell which one did.
    const hasFailed =
      status === 'failed' && (!troubled || items.length === 1 || troubled.includes(zarr_urls[0]));
    return {
      key: String(id),
      name: isPlanning ? 'Planning' : isOneImage ? imageName(zarr_urls[0]) : 'All images',
      hasTrouble: hasFailed || has_warnings,
      read: () => api.getUnitLog({ ...ids, history_run_id: run.id, history_unit_id: id })
    };
  });
}
