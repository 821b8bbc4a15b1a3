import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from '../../src/lib/client/client';
import { scratch, startServer } from './platework';
import { projectRoot } from './shared';

export const PASSWORD = 'a password for tests';

export async function until(check, seconds = 120) {
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; await sleep(50)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Waited ${seconds} s in vain for ${check}`);
}

/** Gives the latest job once it has ended. */
export const endOfJob = (api, ids, seconds) =>
  until(() => api.getLatestJob(ids).then((job) => job.status !== 'submitted' && job), seconds);

export const refusal = (call) =>
  call.then(
    () => Promise.reject(new Error('The call was accepted.')),
    (error) => error
  );

export function addScriptedTasks(api, audience, label = 'scripted') {
  const package_root = join(projectRoot, 'tests/support/scripted-tasks');
  const manifest = JSON.parse(
    readFileSync(join(package_root, '__FRACTAL_MANIFEST__.json'), 'utf8')
  );
  return api.collectCustom({
    ...audience,
    body: { manifest, label, version: '1.2.0', python_interpreter: process.execPath, package_root }
  });
}

/** Settings for a scripted step, with a plan for each image by its name. */
export const each = (script, meta_parallel) => [
  'parallel',
  { args_parallel: { script }, meta_parallel }
];

let made = 0;

/** A project with one dataset and one workflow. Steps are `[task name, settings]`, and `images` are only listed. */
export async function prepareWork(api, steps, { images = [], dataset } = {}) {
  const { id: project_id } = await api.createProject({ body: { name: `Project ${++made}` } });
  const { id: dataset_id, zarr_dir } = await api.createDataset({
    project_id,
    body: { name: 'Plate', ...dataset }
  });
  for (const name of images)
    await api.addImage({ project_id, dataset_id, body: { zarr_url: `${zarr_dir}/${name}` } });
  const task_list = steps.map(([name, settings]) => ({
    task: /^[A-Z]/.test(name)
      ? { pkg_name: 'platework', name }
      : { pkg_name: 'scripted', name, version: '1.2.0' },
    ...settings
  }));
  const workflow = await api.importWorkflow({ project_id, body: { name: 'Work', task_list } });
  const ids = { project_id, dataset_id, workflow_id: workflow.id };
  const stepIds = workflow.task_list.map(({ id }) => id);
  const submit = async (body = {}) =>
    Object.assign(ids, { job_id: (await api.submitJob({ ...ids, body })).id });
  const ended = (seconds) => endOfJob(api, ids, seconds);
  const progress = async (index = 0) => (await api.getProgress(ids))[stepIds[index]];
  return {
    ...{ ids, stepIds, submit, ended, progress },
    dir: zarr_dir,
    run: (body) => submit(body).then(() => ended()),
    progressWhere: (test, index) =>
      until(() => progress(index).then((now) => now && test(now) && now)),
    logOf: (name, index = 0) =>
      api.getImageLog({
        project_id,
        body: { dataset_id, workflowtask_id: stepIds[index], zarr_url: `${zarr_dir}/${name}` }
      })
  };
}

/** A real server with the scripted tasks. Its clients go on working when it is started again. */
export async function startSite(afterwards, { env, flags = [], folder } = {}) {
  const cleanUps = [];
  afterwards(async () => {
    for (const cleanUp of cleanUps) await cleanUp();
  });
  folder ??= scratch((cleanUp) => cleanUps.push(cleanUp));
  const [home, own] = ['home', 'owner'].map((name) => join(folder, name));
  mkdirSync(own, { recursive: true });
  const start = () => startServer({ home, allow: [own], env, command: ['serve', ...flags] });
  let server = await start();
  cleanUps.unshift(() => server.stop());

  function clientOf(token) {
    const send = (path, { headers, ...init } = {}) =>
      fetch(server.origin + path, {
        ...init,
        headers: { ...(token && { authorization: `Bearer ${token}` }), ...headers }
      });
    return { token, send, api: createClient(send) };
  }
  const [owner, stranger] = [clientOf(server.token), clientOf()];
  const signIn = async (username, password = PASSWORD) =>
    clientOf((await stranger.api.signIn({ body: { username, password } })).access_token);
  await addScriptedTasks(owner.api);

  return {
    ...{ folder, home, own, owner, stranger, signIn, clientOf },
    origin: () => server.origin,
    stop: (signal) => server.stop(signal),
    start: async () => void (server = await start()),

    /** A verified user with a folder of that name. */
    async addUser(name, rights) {
      const [email, dir] = [`${name}@example.org`, join(folder, name)];
      mkdirSync(dir, { recursive: true });
      const { id } = await owner.api.registerUser({
        body: { email, password: PASSWORD, project_dirs: [dir] }
      });
      await owner.api.updateUser({ user_id: id, body: { is_verified: true, ...rights } });
      return { id, email, dir, ...(await signIn(email)) };
    }
  };
}

export async function share(from, project_id, to, permissions) {
  await from.api.inviteGuest({ project_id, email: to.email, body: { permissions } });
  await to.api.acceptInvitation({ project_id });
}
