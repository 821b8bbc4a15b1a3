import {
  isCompound,
  isConverter,
  manifest,
  PHASES,
  RESERVED_ARGUMENTS,
  typeOfTask,
  type ManifestTask,
  type Phase,
  type TaskType
} from '$lib/contract/manifest';
import { withDefaults } from '../defaults';
import { refusalOf } from '../limits';
import { withoutProperties, type Schema } from '../schema';
import { validate } from '../validation';
import { readManifestFile } from './manifest-file';
import { breachesIn } from './schema-rules';

export interface ManifestFinding {
  severity: 'error' | 'warning';
  /** Such as `E05`, where one of Fractal's rules is broken. */
  rule?: string;
  message: string;
  /** A JSON pointer. */
  place: string;
  task?: string;
}

const error = (place: string, message: string): ManifestFinding => ({
  severity: 'error',
  place,
  message
});

/** The rules bind the current dialect. For an older one, they say what an upgrade would meet. */
export function checkSchema(schema: Schema, dialect: string | null): ManifestFinding[] {
  const refusal = refusalOf(schema);
  if (refusal) return [error('', refusal)];
  const severity = dialect?.startsWith('pydantic') ? 'warning' : 'error';
  const form = withoutProperties(schema, RESERVED_ARGUMENTS);
  const faults = Object.entries(validate(form, dialect, withDefaults(form, form, {})));
  return [
    ...breachesIn(schema).map(({ pointer, ...breach }): ManifestFinding => ({
      severity,
      place: pointer,
      ...breach
    })),
    ...faults
      .filter(([, { isMissing }]) => !isMissing)
      .map(([path, { message }]): ManifestFinding =>
        path
          ? {
              severity: 'warning',
              place: '',
              message: `The default of ${path} is not valid. ${message}`
            }
          : error('', message)
      )
  ];
}

function suppliedTo(type: TaskType, phase: Phase): string[] {
  if (phase === 'parallel') return isCompound(type) ? ['zarr_url', 'init_args'] : ['zarr_url'];
  return isConverter(type) ? ['zarr_dir'] : ['zarr_urls', 'zarr_dir'];
}

function checkSupplied(task: ManifestTask): ManifestFinding[] {
  const type = typeOfTask(task);
  return PHASES.flatMap((phase) => {
    const required: unknown = task[`args_schema_${phase}`]?.required;
    return RESERVED_ARGUMENTS.filter(
      (name) =>
        Array.isArray(required) &&
        required.includes(name) &&
        !suppliedTo(type, phase).includes(name)
    ).map((name) =>
      error(
        `/args_schema_${phase}/properties/${name}`,
        `A ${type} task is not given ${name} here, and users cannot set it.`
      )
    );
  });
}

export function checkManifest(json: unknown, fileName: string): ManifestFinding[] {
  const { dialect, tasks } = readManifestFile(json, fileName);
  const { data, error: faults } = manifest.safeParse(json);
  const general = (faults?.issues ?? []).map(({ path, message }) =>
    error(`/${path.join('/')}`, message.replace(/\.?$/, '.'))
  );
  const ofTasks = tasks.flatMap(({ name, schemas }, index) =>
    [
      ...(data ? checkSupplied(data.task_list[index]) : []),
      ...schemas.flatMap(({ key, schema }) =>
        checkSchema(schema, dialect).map((finding) => ({
          ...finding,
          place: `/${key}${finding.place}`
        }))
      )
    ].map((finding) => ({ ...finding, task: name, place: `/task_list/${index}${finding.place}` }))
  );
  return [...general, ...ofTasks];
}
