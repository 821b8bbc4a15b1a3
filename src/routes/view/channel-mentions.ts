import { api } from '$lib/client/browser';
import { isConverter, phasesOf } from '$lib/contract/manifest';
import type { Step } from '$lib/contract/replies';
import { fieldsIn, rootField } from '$lib/forms/fields';
import { keyRoleOf } from '$lib/forms/roles';
import { isValues } from '$lib/forms/schema';
import { taskForm } from '$lib/forms/task-form';
import type { Rename } from '$lib/ngff/edit/request';
import type { Mention } from '$lib/viewer/edit/edits.svelte';

/** The names and wavelength ids by which a step asks for channels. A converter gives them instead. */
export function channelsAskedFor(step: Step): Rename[] {
  const asked: Rename[] = [];
  const add = (of: Rename['of'], from: unknown): unknown =>
    typeof from === 'string' && asked.push({ of, from });
  for (const phase of isConverter(step.task.type) ? [] : phasesOf(step.task.type)) {
    const { schema } = taskForm(step.task[`args_schema_${phase}`]);
    for (const { role, key, entryKey, value } of fieldsIn(
      rootField(schema, step[`args_${phase}`] ?? {}),
      schema
    )) {
      if (role === 'channel-name') add('label', value);
      if (role === 'wavelength') add('wavelengthId', value);
      if (role === 'channel' && isValues(value)) add('label', value.label);
      if (keyRoleOf(key) === 'wavelength') add('wavelengthId', entryKey);
    }
  }
  return asked;
}

/** The steps that ask for these names, in the projects that have `store` in a dataset. */
export async function mentionsOf(store: string, names: Rename[]): Promise<Mention[]> {
  const projects = (
    await Promise.all([api.listProjects(), api.listProjects({ is_owner: false })])
  ).flat();
  const folder = (path: string): string => `${path.replaceAll('\\', '/').replace(/\/+$/, '')}/`;
  const found = projects.map(async ({ id: project_id }) => {
    const datasets = await api.listDatasets({ project_id });
    if (!datasets.some(({ zarr_dir }) => folder(store).startsWith(folder(zarr_dir)))) return [];
    return (await api.listWorkflows({ project_id })).flatMap(({ name, task_list }) =>
      task_list.flatMap((step, index) => {
        const asked = channelsAskedFor(step);
        return names
          .filter(({ of, from }) => asked.some((each) => each.of === of && each.from === from))
          .map((each) => ({
            ...each,
            step: `Step ${index + 1} of “${name}” (${step.alias || step.task.name})`
          }));
      })
    );
  });
  return (await Promise.all(found)).flat();
}
