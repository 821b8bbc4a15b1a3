import { z } from 'zod';
import { jsonObject } from '$lib/contract/manifest';
import { isValues, type Schema } from '../schema';

/** A task's schema, under the key that the manifest has it at. */
export interface TaskSchema {
  key: string;
  schema: Schema;
}

export interface ManifestFile {
  dialect: string | null;
  tasks: { name: string; docs?: string; schemas: TaskSchema[] }[];
}

/** The last is from Fractal 1, where a task had one schema. */
const SCHEMA_KEYS = ['args_schema_non_parallel', 'args_schema_parallel', 'args_schema'];

const anyManifest = z.object({
  args_schema_version: z.string().nullish().catch(null),
  task_list: z.array(jsonObject)
});

/** Reads what there is to draw from a manifest of any version, however faulty, or from one bare schema. */
export function readManifestFile(json: unknown, fileName: string): ManifestFile {
  if (isValues(json) && isValues(json.properties)) {
    const dialect = json.definitions ? 'pydantic_v1' : null;
    const name = typeof json.title === 'string' ? json.title : fileName;
    return { dialect, tasks: [{ name, schemas: [{ key: 'args_schema', schema: json }] }] };
  }
  const found = anyManifest.safeParse(json).data;
  if (!found?.task_list.length)
    throw new Error(
      `${fileName} lists no tasks. Choose a __FRACTAL_MANIFEST__.json, or one JSON Schema.`
    );
  return {
    dialect: found.args_schema_version ?? null,
    tasks: found.task_list.map((task, index) => ({
      name: typeof task.name === 'string' ? task.name : `Task ${index + 1}`,
      docs: typeof task.docs_info === 'string' ? task.docs_info : undefined,
      schemas: SCHEMA_KEYS.flatMap((key) => (isValues(task[key]) ? { key, schema: task[key] } : []))
    }))
  };
}
