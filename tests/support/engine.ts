import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { directClient } from '$lib/client/client';
import { openEngine } from '../../src/engine';
import { scratch } from './platework';
import { projectRoot } from './shared';
import { endOfJob } from './site';

export const TOKEN = 'token-for-tests';

/** An engine with the built-in and the scripted tasks, and one project with one dataset. */
export async function startEngine({
  home = scratch(onTestFinished),
  interpreter = process.execPath,
  cores = 2,
  // A server keeps tasks to their users' folders, of which the owner's are `allowed`.
  isServer = false,
  allowed = []
} = {}) {
  const packages = [
    { name: 'platework', folder: join(projectRoot, 'dist/tasks'), interpreter },
    { name: 'scripted', folder: join(projectRoot, 'tests/support/scripted-tasks'), interpreter }
  ];
  const keeperScript = join(projectRoot, 'dist/node/keeper.js');
  const engine = openEngine({
    home,
    token: TOKEN,
    allowed,
    packages,
    keeperScript,
    isServer,
    cores
  });
  let closing;
  const close = () => (closing ??= engine.close());
  onTestFinished(close);

  const api = directClient(engine.backend, TOKEN);
  const [project = await api.createProject({ body: { name: 'My project' } })] =
    await api.listProjects();
  const project_id = project.id;
  const [dataset = await api.createDataset({ project_id, body: { name: 'Plate 1' } })] =
    await api.listDatasets({ project_id });
  const place = { project_id, dataset_id: dataset.id };
  let workflows = 0;

  /** Each step is `[task name, settings]`. Gives the ids that calls about the workflow need. */
  async function workflow(...steps) {
    const task_list = steps.map(([name, settings]) => {
      const task = /^[A-Z]/.test(name)
        ? { pkg_name: 'platework', name }
        : { pkg_name: 'scripted', name, version: '1.2.0' };
      return { task, ...settings };
    });
    const made = await api.importWorkflow({
      project_id,
      body: { name: `Workflow ${++workflows}`, task_list }
    });
    return { ...place, workflow_id: made.id, steps: made.task_list.map(({ id }) => id) };
  }

  const ended = (ids) => endOfJob(api, ids, 200);

  return {
    api,
    home,
    close,
    place,
    workflow,
    ended,
    backend: engine.backend,
    dir: dataset.zarr_dir,
    images: async (body = {}) => (await api.queryImages({ ...place, body })).items,
    run: (ids, body = {}) => api.submitJob({ ...ids, body }).then(() => ended(ids)),

    /** The units of a step's latest run, each with its log. */
    async units(ids, index) {
      const step = { ...ids, workflowtask_id: ids.steps[index] };
      const run = (await api.listRuns(step)).at(-1);
      const { items } = await api.listUnits({ ...step, run_id: run.id });
      return Promise.all(
        items.map(async (unit) => ({
          ...unit,
          log: await api.getUnitLog({ ...step, history_run_id: run.id, history_unit_id: unit.id })
        }))
      );
    }
  };
}
