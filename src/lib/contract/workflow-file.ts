import { z } from 'zod';
import { quoteAll } from '$lib/text/wording';
import { packageOf, type Installed } from './catalogue';
import { fieldErrors } from './endpoint';
import { BUILT_IN_PACKAGE, jsonObject } from './manifest';
import { importedStep, workflowCreate, type StepUpdate } from './requests';

export interface WantedStep {
  task: { pkg_name: string; name: string; version?: string | null };
  settings: StepUpdate;
  /** What the file says in a way that no longer exists. Such a step is never taken as it is. */
  obsolete?: string;
}

export interface WorkflowFile {
  name: string;
  description?: string | null;
  steps: WantedStep[];
}

/** Fractal once named a task by one string: `pip_remote:package:version:extras:python:task_name`. */
function taskOfSource(source: string): WantedStep['task'] {
  const parts = source.split(':');
  const name = parts[parts.length - 1];
  return parts[0].startsWith('pip') && parts.length > 3
    ? { pkg_name: parts[1], version: parts[2], name }
    : { pkg_name: parts.slice(0, -1).join(':') || 'an unnamed package', name };
}

const bySource = z
  .strictObject({ source: z.string().min(1) })
  .transform(({ source }) => taskOfSource(source));

const stepOfAnyAge = importedStep.extend({
  task: z.preprocess((task) => bySource.safeParse(task).data ?? task, importedStep.shape.task),
  is_legacy_task: z.boolean().optional(),
  args: jsonObject.nullish(),
  meta: jsonObject.nullish()
});

/** Early exports of Fractal 2 hold a task of Fractal 1 under another key. */
function withOneTask(step: unknown): unknown {
  const { task_legacy, ...rest } = jsonObject.safeParse(step).data ?? {};
  return task_legacy === undefined ? step : { ...rest, task: rest.task ?? task_legacy };
}

const workflowOfAnyAge = workflowCreate.extend({
  task_list: z.array(z.preprocess(withOneTask, stepOfAnyAge))
});

function wantedStep(step: z.infer<typeof stepOfAnyAge>): WantedStep {
  const { task, input_filters, is_legacy_task, args, meta, ...given } = step;
  const settings = { ...given, type_filters: given.type_filters ?? input_filters?.types ?? {} };
  const attributes = Object.keys(input_filters?.attributes ?? {});
  if (is_legacy_task || args !== undefined || meta !== undefined) {
    const obsolete = 'It was written for Fractal 1, whose tasks no longer run.';
    return { task, obsolete, settings: { args_non_parallel: args, ...settings } };
  }
  if (attributes.length === 0) return { task, settings };
  const obsolete = `It filters images by ${quoteAll(attributes)}, which is now chosen for each run instead.`;
  return { task, settings, obsolete };
}

/** Reads a workflow or a template as any version of Fractal has exported it. */
export function readWorkflowFile(json: unknown, fileName: string): WorkflowFile {
  const outer = jsonObject.safeParse(json).data;
  const inner = jsonObject.safeParse(outer?.data).data;
  if (outer?.manifest_version)
    throw new Error(`${fileName} is the manifest of a task package. Choose an exported workflow.`);
  const result = workflowOfAnyAge.safeParse(
    inner
      ? {
          ...inner,
          name: outer?.name ?? inner.name,
          description: inner.description ?? outer?.description
        }
      : json
  );
  if (result.success) {
    const { task_list, ...details } = result.data;
    return { ...details, steps: task_list.map(wantedStep) };
  }
  const faults = fieldErrors('body', result.error).map(({ loc, msg }) =>
    loc.length > 1 ? `${loc.slice(1).join('.')}: ${msg}` : msg
  );
  throw new Error(
    [`${fileName} is not a workflow that Platework can run.`, ...faults.slice(0, 10)].join('\n')
  );
}

export interface Match {
  /** The very task that the file names. */
  exact?: Installed;
  /** Tasks of that name, from other versions or packages. Only the user may choose one. */
  alternatives: Installed[];
  /** Why the step cannot be taken as it is. */
  problem?: string;
}

/** Old files spell names in lower case with underscores, and pip treats those as hyphens. */
const spelling = (name: string): string => name.toLowerCase().replace(/[\s_.-]+/g, '-');

function describeLack(
  task: WantedStep['task'],
  ofPackage: Installed[],
  versions: Installed[]
): string {
  if (ofPackage.length === 0) return `The package ${packageOf(task)} is not installed.`;
  const offer =
    versions.length > 0
      ? `The task is installed in ${versions.map(({ version }) => version).join(', ')}.`
      : `No installed version of ${task.pkg_name} has this task.`;
  if (!task.version)
    return versions.length > 0 ? `The file names no version of ${task.pkg_name}. ${offer}` : offer;
  const isThere = ofPackage.some(({ version }) => version === task.version);
  return `${packageOf(task)} ${isThere ? 'has no task of this name' : 'is not installed'}. ${offer}`;
}

export function matchStep({ task, obsolete }: WantedStep, installed: Installed[]): Match {
  const namesakes = installed.filter(({ name }) => spelling(name) === spelling(task.name));
  const ofPackage = installed.filter(
    ({ pkg_name }) => spelling(pkg_name) === spelling(task.pkg_name)
  );
  const versions = namesakes.filter((each) => ofPackage.includes(each));
  const takesCurrent = !task.version && task.pkg_name === BUILT_IN_PACKAGE;
  const same = versions.find(({ version }) => takesCurrent || version === task.version);
  if (same && !obsolete) return { exact: same, alternatives: [] };

  return {
    alternatives: [...new Set([...versions, ...namesakes])],
    problem: [obsolete, !same && describeLack(task, ofPackage, versions)].filter(Boolean).join(' ')
  };
}
