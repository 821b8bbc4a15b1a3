import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { createClient } from '$lib/client/client';
import { workflowFile } from './acquisition';
import { scratch, startServer } from './platework';
import { projectRoot, shared, sharedIsMissing } from './shared';
import { endOfJob } from './site';

const SCRIPTED = `"${process.execPath}" "${join(projectRoot, 'tests/support/scripted-tasks/task.js')}"`;

/** A server with one dataset, and a task `scripted` from outside. Steps are `[task name, settings]`. */
export async function startRehearsing(env = {}) {
  const folder = scratch(onTestFinished);
  const home = join(folder, 'home');
  const server = await startServer({
    home,
    env,
    allow: [folder, ...(sharedIsMissing ? [] : [shared()])]
  });
  onTestFinished(() => server.stop());
  const api = createClient(server.fetch);
  const { id: project_id } = await api.createProject({ body: { name: 'Trials' } });
  const { id: dataset_id, zarr_dir } = await api.createDataset({
    project_id,
    body: { name: 'Plate' }
  });
  const place = { project_id, dataset_id };
  await api.createTask({ body: { name: 'scripted', version: '1', command_parallel: SCRIPTED } });
  const tasks = await api.listTasks();
  let workflows = 0;

  const post = (path, steps, more, signal) =>
    server.fetch(path, {
      method: 'POST',
      signal,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({
        ...place,
        steps: steps.map(([name, settings]) => ({
          task_id: tasks.find((task) => task.name === name).id,
          ...settings
        })),
        ...more
      })
    });

  return {
    ...{ api, folder, home, place, post, server },
    dir: zarr_dir,
    check: async (steps, more) => (await post('/checks', steps, more)).json(),

    /** The latest event of each kind, and as `ran` the steps that were not cached. */
    async preview(steps, more) {
      const text = await (await post('/previews', steps, more)).text();
      const events = text
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
      const ran = events.flatMap(({ progress }) =>
        progress && !('share' in progress) ? progress.step : []
      );
      return Object.assign({ ran }, ...events);
    },

    async run(steps) {
      const body = { ...workflowFile(steps), name: `Workflow ${++workflows}` };
      const ids = { ...place, workflow_id: (await api.importWorkflow({ project_id, body })).id };
      await api.submitJob({ ...ids, body: {} });
      return endOfJob(api, ids, 200);
    }
  };
}
