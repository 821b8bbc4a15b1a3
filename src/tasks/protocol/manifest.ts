import { z } from 'zod';
import { PHASES, type Manifest, type ManifestTask } from '$lib/contract/manifest';
import { slugify } from '$lib/text/names';
import type { Task } from './declare';

const RESOURCES = { cpus_per_task: 1, mem: 4000 };
const CHAINS = [
  ['Segment nuclei', 'Measure objects'],
  ['Calculate registration', 'Find registration consensus', 'Apply registration']
];

export function executableOf(task: Task): string {
  return `${slugify(task.name)}.js`;
}

function entryOf(task: Task): ManifestTask {
  const entry: ManifestTask = {
    name: task.name,
    type: task.type,
    category: task.category,
    tags: task.tags,
    docs_info: task.docs,
    input_types: task.inputTypes ?? {},
    output_types: task.outputTypes ?? {}
  };
  for (const phase of PHASES) {
    const schema = task.phases[phase];
    if (!schema) continue;
    const { $schema, ...jsonSchema } = z.toJSONSchema(schema, { io: 'input' });
    entry[`executable_${phase}`] = executableOf(task);
    entry[`args_schema_${phase}`] = {
      title: task.name,
      ...jsonSchema,
      'x-creates': task.creates ?? []
    };
    entry[`meta_${phase}`] = RESOURCES;
  }
  return entry;
}

export function manifestOf(tasks: Task[], version: string): Manifest {
  return {
    manifest_version: '2',
    has_args_schemas: true,
    args_schema_version: 'fractal_schema_v1',
    task_list: tasks.map(entryOf),
    platework: { version, stays_warm: true, chains: CHAINS }
  };
}
