// Each scenario is played on both backends. `api` notes what it is told, and `plain` does not.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { STATUS_ATTRIBUTE } from '../../src/lib/contract/images';
import { projectRoot } from '../support/shared';
import { tinyManifest, wheel } from './package-index';
import { until } from './programs';

const package_root = join(projectRoot, 'tests/support/scripted-tasks');
const manifest = JSON.parse(readFileSync(join(package_root, '__FRACTAL_MANIFEST__.json'), 'utf8'));
const scripted = (label, version, more) => ({
  manifest,
  label,
  version,
  python_interpreter: process.execPath,
  package_root,
  ...more
});

async function setUp({ plain }, label) {
  const tasks = await plain.collectCustom({ body: scripted(label, '1.2.0') });
  const { id: project_id } = await plain.createProject({ body: { name: label } });
  const { id: dataset_id, zarr_dir } = await plain.createDataset({
    project_id,
    body: { name: 'Plate' }
  });
  const named = (name, more) => ({ task: { pkg_name: label, version: '1.2.0', name }, ...more });
  return {
    place: { project_id, dataset_id },
    url: (name) => `${zarr_dir}/${name}`,
    named,
    idOf: (name) => tasks.find((task) => task.name === name).id
  };
}

const ended = (plain, { id }) =>
  until(() =>
    plain.getActivity({ activity_id: id }).then(({ status }) => /OK|failed/.test(status))
  );

export async function projectsAndDatasets({ api, folder }) {
  await api.currentUser({}, ({ is_superuser, ...user }) => user);
  await api.getProfileInfo();
  await api.signIn({ body: { username: 'nobody@example.org', password: 'wrong' } });
  const { id: project_id } = await api.createProject({
    body: { name: ' First ', description: 'About' }
  });
  const { id: other } = await api.createProject({ body: { name: 'Second' } });
  for (const body of [{ name: 'First' }, { name: 'a/b' }, { name: '' }, { name: 'x', odd: 1 }, {}])
    await api.createProject({ body });
  await api.updateProject({ project_id, body: { name: 'Second' } });
  await api.updateProject({ project_id, body: { description: null } });
  for (const name of [
    'listProjects',
    'starProject',
    'listProjects',
    'unstarProject',
    'getProject',
    'getAccess',
    'listGuests',
    'listInvitations'
  ])
    await api[name]({ project_id });
  await api.listProjects({ is_owner: false });

  const { id: dataset_id, zarr_dir } = await api.createDataset({
    project_id,
    body: { name: 'Plate 2' }
  });
  const ids = { project_id, dataset_id };
  for (const body of [
    { name: 'Plate 1', project_dir: folder, zarr_subfolder: 'a/b' },
    { name: 'x', project_dir: '/etc' },
    { name: 'x', project_dir: folder, zarr_subfolder: '../up' }
  ])
    await api.createDataset({ project_id, body });
  for (const name of ['listDatasets', 'starDataset', 'listDatasets', 'unstarDataset'])
    await api[name](ids);
  await api.updateDataset({ ...ids, body: { name: 'Renamed' } });
  await api.getDataset({ ...ids, dataset_id: 99_999 });

  const image = (name, attributes, types) => ({
    zarr_url: `${zarr_dir}/${name}`,
    attributes,
    types
  });
  for (const body of [
    image('a/', { well: 'B03', round: 1 }, { is_3D: true }),
    image('b', { well: 'B02', round: 2 }),
    image('a'),
    { zarr_url: '/elsewhere' },
    { zarr_url: zarr_dir },
    { zarr_url: 'relative' },
    image('c', { list: [1] })
  ])
    await api.addImage({ ...ids, body });
  for (const body of [
    image('b', { well: 'B04' }),
    image('b', undefined, { flat: true }),
    image('none', {})
  ])
    await api.updateImage({ ...ids, body });
  for (const query of [
    { body: {} },
    { body: { type_filters: { is_3D: false } } },
    { body: { attribute_filters: { well: ['B03', 'C01'], round: [1] } } },
    { body: { attribute_filters: { well: [] } } },
    { body: { zarr_url: `${zarr_dir}/b` } },
    { body: {}, page: 9, page_size: 1 },
    { body: {}, page: 2 }
  ])
    await api.queryImages({ ...ids, ...query });
  const file = await api.exportDataset(ids);
  for (const body of [file, { ...file, zarr_dir: '/etc', images: [] }])
    await api.importDataset({ project_id: other, body });
  await api.searchDatasets({ dataset_name: 'RENAM', page_size: 1 });
  await api.searchDatasets({ project_name: 'first' });
  for (const name of ['a', 'a']) await api.removeImage({ ...ids, zarr_url: `${zarr_dir}/${name}` });
  for (const name of [
    'exportDataset',
    'deleteDataset',
    'getDataset',
    'deleteProject',
    'getProject'
  ])
    await api[name](ids);
}

export async function workflowsAndTemplates(session) {
  const { api, plain } = session;
  const { place, named, idOf } = await setUp(session, 'editing');
  const { id: workflow_id } = await api.createWorkflow({ ...place, body: { name: 'Mine' } });
  const ids = { ...place, workflow_id };
  await api.createWorkflow({ ...place, body: { name: 'Mine' } });
  await api.getTypeFlow(ids);
  await api.createTemplate({ ...ids, body: { name: 'Empty', version: 1 } });
  await api.submitJob({ ...ids, body: {} });
  const [first, second] = await api.addSteps({
    ...ids,
    body: [
      { task_id: idOf('flatten') },
      {
        task_id: idOf('parallel'),
        args_parallel: { a: 1 },
        meta_parallel: { mem: 5 },
        alias: 'Own'
      }
    ]
  });
  const [third] = await api.addSteps({ ...ids, order: 1, body: [{ task_id: idOf('compound') }] });
  for (const step of [
    { args_non_parallel: { a: 1 } },
    { type_filters: { is_3D: false } },
    { task_id: 99_999 }
  ])
    await api.addSteps({ ...ids, body: [{ task_id: idOf('flatten'), ...step }] });
  for (const body of [
    { args_parallel: { b: null, c: false } },
    { args_parallel: {} },
    { args_parallel: { zarr_url: '/a' } },
    { meta_non_parallel: { a: 1 } },
    { type_filters: { bright: true }, description: 'Why' }
  ])
    await api.updateStep({ ...ids, step_id: second.id, body });
  for (const order of [[third.id], [second.id, first.id, third.id]])
    await api.updateWorkflow({ ...ids, body: { reordered_workflowtask_ids: order } });
  await api.deleteStep({ ...ids, step_id: third.id });
  await api.getStep({ ...ids, step_id: third.id });
  for (const name of ['getTypeFlow', 'starWorkflow', 'getWorkflow', 'unstarWorkflow'])
    await api[name](ids);

  const file = await api.exportWorkflow(ids);
  const missing = [
    named('parallel'),
    { task: { pkg_name: 'editing', version: '2', name: 'flatten' } },
    { task: { pkg_name: 'other', name: 'x' } }
  ];
  for (const body of [
    file,
    { ...file, name: 'Copy' },
    { name: 'Missing', task_list: missing },
    {
      name: 'Old',
      task_list: [named('parallel', { input_filters: { types: { a: true }, attributes: {} } })]
    }
  ])
    await api.importWorkflow({ ...place, body });
  await api.listWorkflows(place, (all) => all.map(({ name }) => name));

  const { id: template_id } = await api.createTemplate({
    ...ids,
    body: { name: 'Standard', version: 1 }
  });
  await api.updateTemplate({ template_id, body: { description: 'For all' } });
  const template = await api.exportTemplate({ template_id });
  for (const version of [1, 2]) await api.importTemplate({ body: { ...template, version } });
  for (const query of [{}, { name: 'stand', version: 2 }, { name: 'none' }])
    await api.listTemplates(query);
  for (const body of [
    {},
    { name: 'Used' },
    { name: 'Other', override_versions: { 0: '9' } },
    { name: 'Other', override_versions: { 7: '9' } }
  ])
    await api.useTemplate({ ...place, template_id, body });
  for (const name of ['deleteTemplate', 'getTemplate']) await api[name]({ template_id });

  // Fractal offers newer versions only of tasks that have a schema.
  const described = (mem) => ({
    manifest_version: '2',
    task_list: [
      {
        name: 'T',
        executable_parallel: 'task.js',
        args_schema_parallel: { type: 'object' },
        meta_parallel: { mem, cpus_per_task: mem }
      }
    ]
  });
  const versions = [];
  for (const [index, version] of ['1.2', '1.10', '1.10a1'].entries())
    versions.push(
      ...(await plain.collectCustom({
        body: scripted('versions', version, { manifest: described(index) })
      }))
    );
  const [{ id: workflow_task_id }] = await plain.addSteps({
    ...ids,
    body: [{ task_id: versions[0].id, meta_parallel: { mem: 7 } }]
  });
  await api.listNewerVersions(ids);
  for (const task_id of [versions[1].id, idOf('compound')])
    await api.replaceTask({ ...ids, workflow_task_id, task_id, body: { args_parallel: { n: 1 } } });
  for (const name of ['deleteWorkflow', 'getWorkflow']) await api[name](ids);
}

export async function tasksAndPackages(session) {
  const { api, plain } = session;
  const { place } = await setUp(session, 'spare');
  const [{ id: task_id, taskgroupv2_id: group_id }] = await api.collectCustom({
    body: scripted('lifecycle', '1')
  });
  for (const more of [
    {},
    { version: '2', python_interpreter: '/no/python' },
    { version: '2', package_root: '/no/folder' }
  ])
    await api.collectCustom({ body: scripted('lifecycle', '1', more) }, undefined);
  await api.collectCustom({
    body: scripted('lifecycle', '2', { manifest: { ...manifest, manifest_version: '1' } })
  });
  const ours = (groups) => groups.filter(([name]) => name === 'lifecycle');
  await api.listTaskGroups({}, ours);
  await api.listTasks({}, (tasks) => tasks.find(({ id }) => id === task_id));

  const single = {
    name: 'Single',
    version: '1',
    command_parallel: '/bin/true --flag',
    input_types: { a: true },
    tags: ['x']
  };
  const { id: single_id } = await api.createTask({ body: single });
  await api.createTask({ body: single });
  for (const body of [
    { command_parallel: '/bin/false', category: 'Test' },
    { command_non_parallel: '/bin/true' }
  ])
    await api.updateTask({ task_id: single_id, body });
  for (const name of ['getTask', 'deleteTask']) await api[name]({ task_id: single_id });

  const { id: workflow_id } = await plain.createWorkflow({ ...place, body: { name: 'Uses it' } });
  const ids = { ...place, workflow_id, group_id, body: [{ task_id }] };
  for (const name of [
    'addSteps',
    'deleteTaskGroup',
    'reactivateTaskGroup',
    'deactivateTaskGroup',
    'deactivateTaskGroup',
    'addSteps',
    'getWorkflow',
    'getTaskGroup'
  ])
    await api[name](ids);
  await api.submitJob({ ...ids, body: {} });
  await api.listTaskGroups({ only_active: true }, ours);
  await api.reactivateTaskGroup(ids);
  await api.listActivities({ taskgroupv2_id: group_id, action: 'reactivate' });
  await plain.deleteWorkflow(ids);
  // How far background work has come by the time of the reply is a matter of chance.
  const begun = ({ action, pkg_name, version }) => ({ action, pkg_name, version });
  await ended(plain, await api.deleteTaskGroup(ids, begun));
  await api.getTaskGroup(ids);

  const upload = ([name, bytes]) => ({ body: { file: new File([bytes], name) } });
  const good = wheel('tiny-wheel', '1.0', { manifest: tinyManifest() });
  const activity = await api.collectPip(upload(good), begun);
  await ended(plain, activity);
  const { taskgroupv2_id } = await api.getActivity({ activity_id: activity.id });
  await api.getTaskGroup({ group_id: taskgroupv2_id }, ({ task_list, ...group }) => ({
    ...group,
    names: task_list.map(({ name }) => name)
  }));
  await api.collectPip(upload(good));
  const faulty = await api.collectPip(upload(wheel('tiny-library', '1.0')), begun);
  await ended(plain, faulty);
  await api.getActivity({ activity_id: faulty.id });
}

export async function jobsAndHistory(session) {
  const { api, plain } = session;
  const { place, url, named } = await setUp(session, 'running');
  const lists = (...updates) => ({ output: { image_list_updates: updates } });
  const plans = (...names) => ({
    all: {
      output: {
        parallelization_list: names.map((name) => ({ zarr_url: url(name), init_args: { n: name } }))
      }
    }
  });
  const well = (name, more) => ({
    zarr_url: url(name),
    attributes: { well: name.toUpperCase() },
    types: { is_3D: true },
    ...more
  });
  const flat = (name) =>
    lists({ zarr_url: url(`${name}_2D`), origin: url(name), attributes: { flat: 1 } });
  const args = (non_parallel, parallel) => ({
    args_non_parallel: non_parallel && { script: non_parallel },
    args_parallel: parallel && { script: parallel }
  });

  let workflows = 0;
  async function workflow(...task_list) {
    const made = await plain.importWorkflow({
      ...place,
      body: { name: `W${++workflows}`, task_list }
    });
    return { ...place, workflow_id: made.id, steps: made.task_list.map(({ id }) => id) };
  }

  /** What a unit was given, which its task prints first. */
  const given = (log) => JSON.parse(/^\{.*/m.exec(log)?.[0] ?? '{}').supplied;

  async function runAndReview(ids, body = {}) {
    const job = await api.submitJob({ ...ids, body }, ({ log, end_timestamp, ...rest }) => rest);
    await until(
      async () => (await plain.getJob({ ...ids, job_id: job.id })).status !== 'submitted'
    );
    await api.getLatestJob(ids);
    await api.queryImages({ ...ids, body: {} });
    for (const workflowtask_id of ids.steps) {
      const step = { ...ids, workflowtask_id };
      const dumped = ({
        workflowtask_dump: { args_parallel, args_non_parallel, order, task },
        ...run
      }) => ({ ...run, args_parallel, args_non_parallel, order, name: task.name });
      const run = (await api.listRuns(step, (runs) => runs.map(dumped))).at(-1);
      await api.queryImageStatus({ ...step, include_warnings: true, body: {} });
      await api.listUnprocessed({ ...step, body: {} }, (urls) => urls.toSorted());
      const units = run ? (await api.listUnits({ ...step, run_id: run.id })).items : [];
      // Fractal gives units, and the images of one, in no fixed order.
      const imagesOf = ({ zarr_urls }) => String(zarr_urls.toSorted());
      for (const { id } of units.sort(
        (a, b) => imagesOf(a).localeCompare(imagesOf(b)) || a.id - b.id
      ))
        await api.getUnitLog({ ...step, history_run_id: run.id, history_unit_id: id }, given);
    }
    return job;
  }

  const main = await workflow(
    named('converter_non_parallel', args({ all: lists(well('a')) })),
    named(
      'converter_compound',
      args(plans('b', 'c', 'c'), { b: lists(well('b')), c: lists(well('c')) })
    ),
    named(
      'flatten',
      args(undefined, { a: flat('a'), b: { exit: 1 }, c: { ...flat('c'), say: 'A Warning' } })
    ),
    named(
      'compound',
      args(plans('a_2D', 'c_2D'), {
        c_2D: lists({ zarr_url: url('c_2D'), attributes: { flat: null }, types: { seen: true } })
      })
    ),
    named('non_parallel', args({ all: { output: { image_list_removals: [url('a_2D')] } } })),
    named('parallel', { type_filters: { is_3D: true } })
  );
  await api.getLatestJob(main);
  for (const body of [
    { first_task_index: 3, last_task_index: 1 },
    { last_task_index: 6 },
    { slurm_account: 'x' },
    { worker_init: '' }
  ])
    await api.submitJob({ ...main, body });
  await runAndReview(main);
  const flatten = { ...main, workflowtask_id: main.steps[2] };
  await api.listMixedTypes({ ...flatten, body: {} });
  await api.listMixedTypes({
    ...flatten,
    body: { attribute_filters: { [STATUS_ATTRIBUTE]: ['failed'] } }
  });
  for (const name of ['b', 'none'])
    await api.getImageLog(
      {
        ...main,
        body: {
          ...place,
          project_id: undefined,
          workflowtask_id: main.steps[2],
          zarr_url: url(name)
        }
      },
      given
    );

  await plain.updateStep({
    ...main,
    step_id: main.steps[2],
    body: { args_parallel: { script: { b: flat('b') } } }
  });
  await runAndReview(main, {
    first_task_index: 2,
    last_task_index: 2,
    attribute_filters: { [STATUS_ATTRIBUTE]: ['failed'] }
  });
  const job = await runAndReview(main, {
    first_task_index: 3,
    type_filters: { is_3D: false },
    attribute_filters: { well: ['A', 'C'] }
  });
  await runAndReview(main, { first_task_index: 5, attribute_filters: { well: ['Z'] } });
  const argumentFiles = async (reply) => [
    reply.headers.get('content-type'),
    Object.keys(unzipSync(new Uint8Array(await reply.arrayBuffer())))
      .filter((name) => /args\.json|workflow\.log/.test(name))
      .sort()
  ];
  await api.downloadJob({ ...main, job_id: job.id }, argumentFiles);
  await api.listWorkflowJobs(main, (jobs) => jobs.map(({ first_task_index }) => first_task_index));
  await api.listProjectJobs({ ...main, log: false }, (jobs) =>
    jobs.map(({ log, status }) => [log, status])
  );

  for (const step of [
    named(
      'compound',
      args(plans('a', 'b'), {
        a: lists({ zarr_url: url('made'), origin: url('a') }),
        b: { exit: 3 }
      })
    ),
    named('compound', args({ all: { exit: 1 } })),
    named('compound', args(plans())),
    named('flatten', args(undefined, { b: { exit: 1 } })),
    named(
      'non_parallel',
      args({ all: { text: JSON.stringify(lists({ zarr_url: '/outside' }).output) } })
    ),
    named('non_parallel', args({ all: { output: { image_list_removals: [url('unknown')] } } })),
    named('non_parallel', args({ all: { output: { surprise: 1 } } }))
  ])
    await runAndReview(await workflow(step), { attribute_filters: { well: ['A', 'B'] } });

  const slow = await workflow(
    named('non_parallel', args({ all: { sleep: 4000 } })),
    named('parallel')
  );
  const live = await plain.submitJob({ ...slow, body: { last_task_index: 0 } });
  await api.submitJob({ ...slow, body: {} });
  await api.updateWorkflow({
    ...slow,
    body: { reordered_workflowtask_ids: slow.steps.toReversed() }
  });
  for (const name of ['deleteStep', 'deleteWorkflow', 'deleteDataset', 'deleteProject', 'getQueue'])
    await api[name]({ ...slow, step_id: slow.steps[0] });
  await until(async () => (await plain.getJob({ ...slow, job_id: live.id })).status === 'done');
  await api.stopJob({ ...slow, job_id: live.id });
}
