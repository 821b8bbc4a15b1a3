import { mkdir, readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import isEqual from 'fast-deep-equal';
import { directClient, type Client } from '$lib/client/client';
import { installedTasks, nameOf, type Installed } from '$lib/contract/catalogue';
import { BUILT_IN_PACKAGE, isConverter } from '$lib/contract/manifest';
import { newestOf, type Dataset, type Job, type Workflow } from '$lib/contract/replies';
import type { WorkflowImport } from '$lib/contract/requests';
import { matchStep, readWorkflowFile, type WorkflowFile } from '$lib/contract/workflow-file';
import { resolveLocation } from '$lib/disk/locations';
import { decodeJson } from '$lib/text/json';
import { freeName, safeName } from '$lib/text/names';
import { isS3 } from '$lib/text/paths';
import { openEngine, type Engine } from '../engine';
import { followJob } from './follow-job';
import { newToken, prepareHome } from './home';
import { keeperScript, taskPackageFolder } from './install';

export interface RunOptions {
  zarrDir: string;
  home: string;
  check?: boolean;
}

/** Runs are recorded here, so that the app shows them later. */
export const PROJECT_NAME = 'Command line';

export async function readWorkflow(file: string): Promise<WorkflowFile> {
  const bytes = await readFile(file).catch((cause: NodeJS.ErrnoException) => {
    throw new Error(`Cannot read the workflow ${resolve(file)} (${cause.code}). Check the path.`, {
      cause
    });
  });
  return readWorkflowFile(decodeJson(bytes, file), file);
}

/** Nobody is there to choose a substitute, so every step needs the very task that it names. */
export async function matchSteps(
  api: Client,
  { steps }: WorkflowFile
): Promise<{ settings: WorkflowFile['steps'][number]['settings']; installed: Installed }[]> {
  const installed = installedTasks(await api.listTaskGroups({ only_active: true }));
  const problems: string[] = [];
  const matched = steps.flatMap((step, index) => {
    const { exact, problem } = matchStep(step, installed);
    if (!exact) problems.push(`Step ${index + 1}, "${step.task.name}": ${problem}`);
    return exact ? { settings: step.settings, installed: exact } : [];
  });
  if (problems.length === 0) return matched;
  throw new Error(
    [
      ...problems,
      'Install what is missing, or import the file in the app to choose other tasks.'
    ].join('\n')
  );
}

async function findProject(api: Client): Promise<number> {
  const existing = (await api.listProjects()).find(({ name }) => name === PROJECT_NAME);
  return (existing ?? (await api.createProject({ body: { name: PROJECT_NAME } }))).id;
}

/** A workflow that converts starts a new image list. Any other continues the folder's latest one. */
async function findDataset(api: Client, workflow: Workflow, zarrDir: string): Promise<Dataset> {
  const { project_id, task_list } = workflow;
  const datasets = await api.listDatasets({ project_id });
  const latest = newestOf(datasets.filter(({ zarr_dir }) => zarr_dir === zarrDir));
  if (latest && task_list.length > 0 && !isConverter(task_list[0].task_type)) return latest;
  const name = freeName(safeName(zarrDir), datasets);
  return api.createDataset({
    project_id,
    body: { name, project_dir: zarrDir, zarr_subfolder: '.' }
  });
}

/** The folder's latest job, taken up again, if it was cut off while it ran these very steps. */
async function continueEarlier(
  api: Client,
  project_id: number,
  zarrDir: string,
  task_list: WorkflowImport['task_list']
): Promise<Job | undefined> {
  const job = (await api.listProjectJobs({ project_id, log: false })).find(
    ({ dataset_dump }) => dataset_dump.zarr_dir === zarrDir
  );
  if (!job?.workflow_id || !(job.is_interrupted || job.status === 'submitted')) return undefined;
  const earlier = (await api.exportWorkflow({ project_id, workflow_id: job.workflow_id }))
    .task_list;
  const holds = (step: (typeof earlier)[number], index: number): boolean => {
    const wanted = task_list[index];
    return (
      isEqual(step.task, wanted.task) &&
      (['args_non_parallel', 'args_parallel', 'type_filters'] as const).every((key) =>
        isEqual(step[key] ?? {}, wanted[key] ?? {})
      ) &&
      (['meta_non_parallel', 'meta_parallel'] as const).every((key) =>
        isEqual(step[key] ?? {}, { ...step[key], ...wanted[key] })
      )
    );
  };
  const isSame =
    earlier.length === task_list.length &&
    job.first_task_index === 0 &&
    job.last_task_index === earlier.length - 1 &&
    earlier.every(holds);
  if (job.status === 'submitted' && !isSame)
    throw new Error(
      `Job ${job.id} is still working on ${zarrDir}. Wait for it, or stop it in the app.`
    );
  return isSame ? api.continueJob({ project_id, job_id: job.id }) : undefined;
}

async function startAnew(
  api: Client,
  project_id: number,
  zarrDir: string,
  body: WorkflowImport
): Promise<Job> {
  const name = freeName(body.name, await api.listWorkflows({ project_id }));
  const workflow = await api.importWorkflow({ project_id, body: { ...body, name } });
  const dataset = await findDataset(api, workflow, zarrDir);
  return api.submitJob({ project_id, workflow_id: workflow.id, dataset_id: dataset.id, body: {} });
}

export const openEngineAt = (home: string, token: string, zarrDir: string): Engine =>
  openEngine({
    home,
    token,
    allowed: [zarrDir],
    keeperScript,
    isServer: false,
    packages: [{ name: BUILT_IN_PACKAGE, folder: taskPackageFolder, interpreter: process.execPath }]
  });

export async function run(file: string, options: RunOptions): Promise<void> {
  const definition = await readWorkflow(file);
  const zarrDir = resolveLocation(options.zarrDir);
  if (!isS3(zarrDir))
    await mkdir(zarrDir, { recursive: true }).catch((cause: NodeJS.ErrnoException) => {
      throw new Error(`Cannot create ${zarrDir} (${cause.code}). Choose another --zarr-dir.`, {
        cause
      });
    });
  const token = newToken();
  const engine = openEngineAt(prepareHome(options.home), token, zarrDir);
  try {
    const api = directClient(engine.backend, token);
    const task_list = (await matchSteps(api, definition)).map(({ settings, installed }) => ({
      ...settings,
      task: nameOf(installed)
    }));
    const project_id = await findProject(api);
    const continued = await continueEarlier(api, project_id, zarrDir, task_list);
    if (continued) console.log(`Continuing job ${continued.id}, which was cut off.`);
    const job =
      continued ??
      (await startAnew(api, project_id, zarrDir, {
        name: definition.name,
        description: definition.description,
        task_list
      }));
    const ids = { project_id, workflow_id: job.workflow_dump.id, dataset_id: job.dataset_dump.id };
    const workflow = await api.getWorkflow(ids);
    for (const signal of ['SIGINT', 'SIGTERM']) {
      process.once(signal, () => void api.stopJob({ project_id, job_id: job.id }).catch(() => {}));
    }
    if (await followJob(api, ids, workflow.task_list)) {
      console.log(`Done. The results are in ${zarrDir}`);
    } else {
      console.error(`The workflow did not finish. The logs are in ${job.working_dir}`);
      process.exitCode = 1;
    }
  } finally {
    await engine.close();
  }
}
