import { readdirSync, readFileSync } from 'node:fs';
import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020.js';
import { projectRoot, shared, sharedIsMissing } from './shared';

const RESERVED = ['zarr_url', 'zarr_urls', 'zarr_dir', 'init_args'];

const jsonFilesIn = (folder) =>
  (sharedIsMissing ? [] : readdirSync(shared('data', folder)))
    .filter((file) => file.endsWith('.json'))
    .map((file) => ({
      file,
      path: shared('data', folder, file),
      json: JSON.parse(readFileSync(shared('data', folder, file), 'utf8'))
    }));

export const workflowFiles = jsonFilesIn('workflows');

/** Fractal 1's tasks no longer run, but their schemas are drawn like any others. */
const asVersion2 = (json) =>
  json.manifest_version === '2'
    ? json
    : {
        ...json,
        manifest_version: '2',
        task_list: json.task_list.map(({ name, args_schema }) => ({
          name,
          executable_non_parallel: 'task.py',
          args_schema_non_parallel: args_schema
        }))
      };

export const packages = jsonFilesIn('manifests').map((entry) => {
  const [, label, version] = /^(.*)-([^-]+)\.json$/.exec(entry.file);
  return { ...entry, label, version, manifest: asVersion2(entry.json) };
});

export const packageNamed = (name) => packages.find(({ file }) => file === `${name}.json`);

/** A task's schemas as its author wrote them, less the arguments that users cannot set. */
export const schemasOf = (task) =>
  ['non_parallel', 'parallel'].flatMap((phase) => {
    const schema = task[`args_schema_${phase}`];
    if (!schema) return [];
    const properties = Object.entries(schema.properties).filter(([key]) => !RESERVED.includes(key));
    const required = schema.required?.filter((key) => !RESERVED.includes(key)) ?? [];
    return { phase, schema: { ...schema, properties: Object.fromEntries(properties), required } };
  });

/** Its tasks can be added to workflows, though not run. */
export const install = (api, { label, version, manifest }) =>
  api.collectCustom({
    body: {
      label,
      version,
      manifest,
      python_interpreter: process.execPath,
      package_root: projectRoot
    }
  });

/** The verdict of plain Ajv on the untouched schema, which shares no code with the forms. */
export function errorsIn(schema, dialect, values) {
  const ajv = new (dialect === 'pydantic_v1' ? Ajv : Ajv2020)({
    strict: false,
    meta: false,
    validateSchema: false
  });
  return ajv.validate(schema, values) ? [] : ajv.errors;
}
