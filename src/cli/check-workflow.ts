import { copyFileSync, existsSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { directClient } from '$lib/client/client';
import { BUILT_IN_PACKAGE, isConverter } from '$lib/contract/manifest';
import type { Finding, RehearsedStep } from '$lib/contract/rehearsal';
import { newestOf } from '$lib/contract/replies';
import { resolveLocation } from '$lib/disk/locations';
import { removeFolder } from '$lib/disk/staging';
import { validate } from '$lib/forms/validation';
import { countOf } from '$lib/text/wording';
import { checkWorkflow } from '../rehearsal/checks';
import { whyUnwritable } from '../rehearsal/checks/files';
import { formsOf } from '../rehearsal/steps';
import { newToken } from './home';
import { matchSteps, openEngineAt, PROJECT_NAME, readWorkflow, type RunOptions } from './run';

function faultsOf(step: RehearsedStep, index: number): Finding[] {
  return formsOf(step).flatMap(({ key, schema, values }) =>
    Object.entries(validate(schema, step.task.args_schema_version, values)).map(
      ([path, { message }]) => ({
        step: index,
        field: `${key}.${path}`,
        severity: 'error' as const,
        message
      })
    )
  );
}

/** The tasks and images are those of the home folder, of whose database only a copy is opened. */
export async function checkOnly(file: string, options: RunOptions): Promise<void> {
  const [definition, zarrDir, token] = [
    await readWorkflow(file),
    resolveLocation(options.zarrDir),
    newToken()
  ];
  const home = mkdtempSync(join(tmpdir(), 'platework-check-'));
  try {
    for (const name of ['platework.db', 'platework.db-wal'])
      if (existsSync(join(options.home, name)))
        copyFileSync(join(options.home, name), join(home, name));
    const engine = openEngineAt(home, token, zarrDir);
    try {
      const api = directClient(engine.backend, token);
      const steps: RehearsedStep[] = [];
      for (const { settings, installed } of await matchSteps(api, definition)) {
        const task = await api.getTask({ task_id: installed.id });
        steps.push({
          ...settings,
          type_filters: settings.type_filters ?? {},
          task,
          isBuiltIn: installed.pkg_name === BUILT_IN_PACKAGE
        });
      }
      const project = (await api.listProjects()).find(({ name }) => name === PROJECT_NAME);
      const datasets =
        project && steps.length > 0 && !isConverter(steps[0].task.type)
          ? await api.listDatasets({ project_id: project.id })
          : [];
      const latest = newestOf(datasets.filter(({ zarr_dir }) => zarr_dir === zarrDir));
      const images = latest
        ? (
            await api.queryImages({
              project_id: latest.project_id,
              dataset_id: latest.id,
              body: {}
            })
          ).items
        : [];
      const { findings } = await checkWorkflow({ steps, first: 0, images, zarrDir });
      report([...steps.flatMap(faultsOf), ...findings], steps, whyUnwritable(zarrDir));
    } finally {
      await engine.close();
    }
  } finally {
    removeFolder(home);
  }
}

function report(
  findings: Finding[],
  steps: RehearsedStep[],
  aboutFolder: string | undefined
): void {
  if (aboutFolder) console.log(`error: --zarr-dir: ${aboutFolder}`);
  for (const { step, field, severity, message } of findings.toSorted((a, b) => a.step - b.step)) {
    const argument = field?.replace(/^args_\w+\./, '');
    console.log(
      `${severity}: Step ${step + 1}, ${steps[step].task.name}${argument ? `, ${argument}` : ''}: ${message}`
    );
  }
  const errors =
    findings.filter(({ severity }) => severity === 'error').length + Number(!!aboutFolder);
  const warnings = findings.filter(({ severity }) => severity === 'warning').length;
  console.log(
    `${errors > 0 ? 'It would fail' : 'Ready to run'}: ${countOf(errors, 'error')}, ${countOf(warnings, 'warning')}. Nothing was written.`
  );
  if (errors > 0) process.exitCode = 1;
}
