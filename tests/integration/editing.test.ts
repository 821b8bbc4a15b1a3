import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Libsql from 'libsql';
import { describe, expect, onTestFinished, test } from 'vitest';
import { installedTasks, nameOf } from '$lib/contract/catalogue';
import { fingerprintOf } from '$lib/contract/fingerprint';
import { matchStep, readWorkflowFile } from '$lib/contract/workflow-file';
import { StepDraft } from '../../src/routes/workbench/editing/step-draft.svelte';
import { forecast } from '../../src/routes/workbench/running/forecast';
import { mainJob, NUCLEI, writeAcquisition } from '../support/acquisition';
import { startEngine } from '../support/engine';
import { install, packageNamed, packages, workflowFiles } from '../support/manifests';
import { platework, scratch } from '../support/platework';
import { projectRoot, sharedIsMissing } from '../support/shared';

const tiny = (version, task) => ({
  label: 'tiny',
  version,
  manifest: {
    manifest_version: '2',
    task_list: [{ name: 'T', executable_parallel: 't.js', ...task }]
  }
});

test('a save that expects an older state is refused', async () => {
  const { api, workflow } = await startEngine();
  const ids = await workflow(['parallel']);
  const step = { ...ids, step_id: ids.steps[0] };
  const expected = fingerprintOf(await api.getStep(step));
  await api.updateStep({ ...step, expected, body: { alias: 'First' } });
  await expect(
    api.updateStep({ ...step, expected, body: { alias: 'Second' } })
  ).rejects.toMatchObject({ status: 412 });
  expect((await api.getStep(step)).alias).toBe('First');
});

test("newer versions come in Python's order, and an update keeps the user's resources", async () => {
  const { api, workflow } = await startEngine();
  const tasks = {};
  for (const version of ['1.10.0', '1.2.0', '1.10.0a1', '1.1.0'])
    [tasks[version]] = await install(
      api,
      tiny(version, { meta_parallel: { mem: 1, cpus_per_task: version.length } })
    );
  const [other] = await install(api, tiny('2.0.0', { executable_non_parallel: 'i.js' }));
  await expect(install(api, tiny('1.2.0'))).rejects.toThrow('tiny 1.2.0 is already installed');

  const ids = await workflow();
  const [{ id }] = await api.addSteps({
    ...ids,
    body: [{ task_id: tasks['1.2.0'].id, args_parallel: { a: 1 }, meta_parallel: { mem: 9 } }]
  });
  expect((await api.listNewerVersions(ids))[0].map(({ version }) => version)).toEqual([
    '1.10.0a1',
    '1.10.0'
  ]);
  const replace = (task) =>
    api.replaceTask({ ...ids, workflow_task_id: id, task_id: task.id, body: {} });
  expect(await replace(tasks['1.10.0'])).toMatchObject({
    id,
    task: { version: '1.10.0' },
    args_parallel: { a: 1 },
    meta_parallel: { mem: 9, cpus_per_task: 6 }
  });
  await expect(replace(other)).rejects.toThrow('cannot be replaced by a compound one');
});

test('a template outlives its project, and has versions', async () => {
  const { api, workflow } = await startEngine();
  const ids = await workflow(['parallel', { args_parallel: { a: 0 } }]);
  const { id } = await api.createTemplate({ ...ids, body: { name: 'Mine', version: 1 } });
  await api.deleteProject(ids);
  const file = await api.exportTemplate({ template_id: id });
  expect(file.data.task_list).toMatchObject([
    { args_parallel: { a: 0 }, task: { pkg_name: 'scripted', version: '1.2.0' } }
  ]);
  await expect(api.importTemplate({ body: file })).rejects.toThrow('already a version 1');
  await api.importTemplate({ body: { ...file, version: 2 } });
  const versions = async () =>
    (await api.listTemplates()).items.map(({ templates }) =>
      templates.map((each) => each.template_version)
    );
  expect(await versions()).toEqual([[2, 1]]);
  await api.deleteTemplate({ template_id: id });
  expect(await versions()).toEqual([[2]]);
});

test('a database from before templates is brought up to date', async () => {
  const home = scratch(onTestFinished);
  const database = new Libsql(join(home, 'platework.db'));
  database.exec(readFileSync(join(projectRoot, 'src/engine/db/migrations/0000_start.sql'), 'utf8'));
  database.exec(
    `INSERT INTO projects (name, timestamp_created) VALUES ('Old', '2026-01-01T00:00:00+00:00'); PRAGMA user_version = 1`
  );
  database.close();
  const { api } = await startEngine({ home });
  expect([(await api.listProjects())[0].name, (await api.listTemplates()).items]).toEqual([
    'Old',
    []
  ]);
});

test('each step gets as many images as was forecast, and the job keeps its arguments', async () => {
  const { api, workflow, run, images, units, home } = await startEngine();
  const ids = await workflow(
    ...mainJob(await writeAcquisition(join(home, 'raw'), { 2: NUCLEI, 3: NUCLEI, 4: NUCLEI }))
  );
  const steps = (await api.getWorkflow(ids)).task_list;
  const expected = async (first, attributes) =>
    forecast(steps, await images(), { first, last: 3, attributes }).map(
      (each) => each.images?.length
    );
  expect(await expected(0, {})).toEqual([undefined, undefined, undefined, undefined]);
  await run(ids, { last_task_index: 0 });
  expect(await expected(2, {})).toEqual([undefined, undefined, 0, 0]);

  let job;
  for (const [attributes, count] of [
    [{ well: ['B03'] }, 1],
    [{ well: ['B02', 'B03'] }, 2],
    [{}, 3]
  ]) {
    expect(await expected(1, attributes)).toEqual([undefined, count, count, count]);
    job = await run(ids, { first_task_index: 1, attribute_filters: attributes });
    for (const index of [1, 2, 3]) expect(await units(ids, index)).toHaveLength(count);
  }
  await api.deleteStep({ ...ids, step_id: ids.steps[2] });
  const runs = await api.listJobRuns({ ...ids, job_id: job.id });
  expect(runs.map(({ workflowtask_dump }) => workflowtask_dump.args_parallel)).toEqual([
    null,
    { channel: { wavelength_id: 'A01_C01' } },
    null
  ]);
});

describe.skipIf(sharedIsMissing)('real workflows', () => {
  test('each imports unchanged, or says what is missing or obsolete', async () => {
    const { api, place } = await startEngine();
    for (const entry of packages.filter(({ json }) => json.manifest_version === '2'))
      await install(api, entry);
    const installed = installedTasks(await api.listTaskGroups());
    const outcomes = {};
    for (const { file, json } of workflowFiles) {
      const { steps } = readWorkflowFile(json, file);
      const matches = steps.map((step) => matchStep(step, installed));
      outcomes[file] = [...new Set(matches.flatMap(({ problem }) => problem ?? []))];
      const task_list = steps.flatMap(({ settings }, i) =>
        matches[i].exact ? { ...settings, task: nameOf(matches[i].exact) } : []
      );
      const imported = await api.importWorkflow({ ...place, body: { name: file, task_list } });
      for (const [index, step] of imported.task_list.entries()) {
        const draft = new StepDraft(step);
        expect(draft.obstacles, `${file} ${draft.title}`).toEqual([]);
        for (const key of [
          'args_non_parallel',
          'args_parallel',
          'meta_non_parallel',
          'meta_parallel'
        ])
          expect(draft.body[key] ?? {}).toMatchObject(task_list[index][key] ?? {});
      }
    }
    expect(outcomes).toMatchInlineSnapshot(`
      {
        "export-abbott-multiplexing-3d.json": [
          "fractal-tasks-core 1.5.3 is not installed. The task is installed in 1.6.0, 1.1.1.",
          "abbott 0.1.0 is not installed. The task is installed in 0.3.9.",
          "The package apx-fractal-task-collection 0.4.8 is not installed.",
          "The package fractal-ilastik-tasks is not installed.",
          "abbott 0.1.0 is not installed. No installed version of abbott has this task.",
          "abbott-features 0.0.9 is not installed. The task is installed in 0.1.3.",
          "The package lorcerr:PlantSeg Tasks:h5_converter_task 0.1.1 is not installed.",
        ],
        "export-operetta-compose.json": [
          "operetta_compose 0.2.1 is not installed. The task is installed in 0.2.14, 0.1.4.",
          "operetta_compose 0.2.1 is not installed. The task is installed in 0.1.4.",
        ],
        "fixture-server-issue2226.json": [
          "fractal-tasks-core 1.4.2 is not installed. The task is installed in 1.6.0, 1.1.1.",
          "fractal-tasks-core 1.4.2 is not installed. The task is installed in 2.0.2, 2.0.0, 1.6.0.",
        ],
        "legacy-v1-scmultiplex-cardiac-tiny.json": [
          "It was written for Fractal 1, whose tasks no longer run. fractal_tasks_core 0.14.0a0 is not installed. No installed version of fractal_tasks_core has this task.",
          "It was written for Fractal 1, whose tasks no longer run. fractal_tasks_core 0.14.0a0 is not installed. The task is installed in 1.6.0, 1.1.1.",
        ],
        "template-basic_threshold_measurement_workflow.json": [],
        "template-drug_profiling.json": [
          "fractal-uzh-converters 0.4.2 is not installed. No installed version of fractal-uzh-converters has this task.",
        ],
        "template-hiPSC_Cellpose_SAM_measurements.json": [],
        "template-multiplexed_cardiac_diff.json": [],
        "template-zarr_v3_hipsc.json": [
          "fractal-uzh-converters 0.5.0 is not installed. No installed version of fractal-uzh-converters has this task.",
        ],
      }
    `);
  });

  test('a task named by its source is found', async () => {
    const { api } = await startEngine();
    await install(api, { ...packageNamed('operetta-compose-0.2.14'), version: '0.2.1' });
    const { steps } = readWorkflowFile(
      workflowFiles.find(({ file }) => file.includes('operetta')).json,
      'a.json'
    );
    const installed = installedTasks(await api.listTaskGroups());
    expect(matchStep(steps[0], installed).exact.name).toBe('Harmony to OME-Zarr');
  });
});

describe('platework check', () => {
  test('passes the built-in manifest, found by its folder', async () => {
    const { code, stdout } = await platework('check', 'dist/tasks', '--strict');
    expect([code, stdout]).toEqual([0, expect.stringContaining('Valid: 0 errors, 0 warnings.')]);
  });

  test('reads a manifest in UTF-16, and places a breach or a broken line', async () => {
    const file = join(scratch(onTestFinished), 'tasks.json');
    const schema = { type: 'object', properties: { flag: { type: 'boolean' } } };
    const text = JSON.stringify(tiny('1', { args_schema_parallel: schema }).manifest, null, 2);
    writeFileSync(file, `\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    expect(await platework('check', file)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(
        /\[E05\] .*\n +T: \/task_list\/0\/args_schema_parallel\/properties\/flag/
      )
    });
    writeFileSync(file, text.replace('"2",', '"2"'));
    expect((await platework('check', file)).stderr).toContain(
      'line 3, column 3: a comma is missing'
    );
  });
});
