import { AlertError } from '$lib/client/alert-error';
import { api } from '$lib/client/browser';
import type { Job, Run } from '$lib/contract/replies';
import type { PageLoad } from './$types';

/** Fractal lists runs by step. A dataset has one job at a time, so a job's runs are those from its time. */
async function runsDuring({
  project_id,
  workflow_id,
  dataset_id,
  start_timestamp,
  end_timestamp
}: Job): Promise<Run[]> {
  if (!project_id || !workflow_id || !dataset_id) return [];
  const { task_list } = await api.getWorkflow({ project_id, workflow_id });
  const runs = await Promise.all(
    task_list.map(({ id }) => api.listRuns({ project_id, dataset_id, workflowtask_id: id }))
  );
  const [start, end] = [
    Date.parse(start_timestamp),
    end_timestamp ? Date.parse(end_timestamp) : Infinity
  ];
  return runs
    .flat()
    .filter(
      ({ timestamp_started }) =>
        Date.parse(timestamp_started) >= start && Date.parse(timestamp_started) <= end
    )
    .sort((a, b) => a.id - b.id);
}

export const load: PageLoad = async ({ params, parent }) => {
  const job_id = Number(params.job);
  // A job outlives its project, and then only the whole list has it.
  const find = async (log: boolean): Promise<Job | undefined> =>
    (await api.listJobs({ log })).find(({ id }) => id === job_id);
  const listed = await find(false);
  if (!listed) throw new AlertError('The job was not found. Check the address.', 404);
  const { project_id } = listed;
  if (!project_id) return { job: (await find(true)) ?? listed, runs: [] };

  const { capabilities } = await parent();
  const [job, runs] = await Promise.all([
    api.getJob({ project_id, job_id, show_tmp_logs: true }),
    capabilities.job_runs ? api.listJobRuns({ project_id, job_id }) : runsDuring(listed)
  ]);
  return { job, runs };
};
