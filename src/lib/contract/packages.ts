import { z } from 'zod';
import { typeFilters } from './images';
import { jsonObject, manifest, PHASES, phasesOf, taskType, typeOfTask } from './manifest';
import { fullPath, name, wholeNumber } from './requests';

// The ways in which tasks come to be installed.

/** Python's rule: `My_Tasks` and `my-tasks` are one package. */
export const normalisedName = (packageName: string): string =>
  packageName.toLowerCase().replace(/[-_.]+/g, '-');

// None of these can start with a hyphen, so none can be taken for an option of pip.
const PACKAGE = /^[A-Za-z0-9][\w.-]*$/;
const PINNED_PACKAGE = /^[A-Za-z0-9][\w.-]*(\[[\w.,-]+\])?$/;
const version = z
  .string()
  .trim()
  .regex(/^\d[\w.!+-]*$/, 'Type a version, such as 2.0.2.');

export const WHEEL_NAME = /^([A-Za-z0-9][\w.]*)-(\d[\w.!+]*)(-\d\w*)?(-[\w.]+){3}\.whl$/;

const pins = z
  .string()
  .transform((text): unknown => {
    try {
      return JSON.parse(text);
    } catch {
      return text;
    }
  })
  .pipe(
    z.record(
      z.string().regex(PINNED_PACKAGE),
      version,
      'Give a JSON object of package names and versions.'
    )
  );

/** A form sends a field that was left empty as empty text. */
const optional = <Schema extends z.ZodType>(
  schema: Schema
): z.ZodType<z.output<Schema> | undefined, z.input<Schema> | undefined> =>
  z.preprocess((value) => value || undefined, schema.optional()) as never;

export const pipPackage = z
  .object({
    package: optional(
      z.string().trim().regex(PACKAGE, 'Type only the name, such as fractal-tasks-core.')
    ).optional(),
    package_version: optional(version).optional(),
    package_extras: optional(
      z
        .string()
        .trim()
        .regex(/^[\w.-]+(\s*,\s*[\w.-]+)*$/, 'Type names with commas between them.')
    ).optional(),
    python_version: optional(
      z
        .string()
        .trim()
        .regex(/^3\.\d+$/, 'Type a version, such as 3.12.')
    ).optional(),
    pinned_package_versions_pre: optional(pins).optional(),
    pinned_package_versions_post: optional(pins).optional(),
    file: z
      .file()
      .refine(
        ({ name }) => WHEEL_NAME.test(name),
        'A wheel keeps the name that it was built with, such as my_tasks-1.0-py3-none-any.whl.'
      )
      .optional()
  })
  .refine((body) => body.file || body.package, {
    path: ['package'],
    message: 'Type the name of a package.'
  })
  .refine(
    (body) => !body.file || !(body.package || body.package_version),
    'A wheel names its own package and version.'
  );

/** A package that is already installed in an environment of the user's own. */
export const customPackage = z
  .strictObject({
    manifest,
    label: name,
    version: name,
    python_interpreter: fullPath,
    package_root: fullPath.nullish(),
    package_name: z.string().trim().regex(PACKAGE, 'Type the name that Python imports.').nullish()
  })
  .refine((body) => !body.package_root !== !body.package_name, {
    path: ['package_name'],
    message: "Give either the package's name or its folder."
  });

const command = z.string().trim().min(1, 'Type a command.').optional();

export const taskUpdate = z.strictObject({
  command_non_parallel: command,
  command_parallel: command,
  input_types: typeFilters.optional(),
  output_types: typeFilters.optional(),
  category: name.nullish(),
  modality: name.nullish(),
  authors: z.string().trim().min(1).nullish(),
  tags: z.array(name).optional()
});

export const taskCreate = taskUpdate
  .extend({
    name,
    version: name,
    type: taskType.nullish(),
    meta_non_parallel: jsonObject.nullish(),
    meta_parallel: jsonObject.nullish(),
    args_schema_non_parallel: jsonObject.nullish(),
    args_schema_parallel: jsonObject.nullish(),
    args_schema_version: name.optional(),
    docs_info: z.string().nullish(),
    docs_link: z.url({ protocol: /^https?$/ }).nullish()
  })
  .transform((task) => ({
    ...task,
    type: typeOfTask({
      type: task.type ?? undefined,
      executable_non_parallel: task.command_non_parallel,
      executable_parallel: task.command_parallel
    })
  }))
  .superRefine((task, context) => {
    for (const phase of PHASES) {
      const isNeeded = phasesOf(task.type).includes(phase);
      const keys = [`command_${phase}`, `args_schema_${phase}`, `meta_${phase}`] as const;
      const wrong = isNeeded ? !task[keys[0]] && keys[0] : keys.find((key) => task[key]);
      if (wrong)
        context.addIssue({
          code: 'custom',
          path: [wrong],
          message: `A ${task.type} task ${isNeeded ? 'needs' : 'cannot have'} this.`
        });
    }
  });

/** With null, only its owner may use the package. */
export const audienceChange = z.strictObject({ user_group_id: wholeNumber().nullish() });

/** The installing, switching off or on, or removing of one package. */
export const activity = z.object({
  id: z.number(),
  user_id: z.number(),
  taskgroupv2_id: z.number().nullable(),
  pkg_name: z.string(),
  version: z.string(),
  action: z.enum(['collect', 'deactivate', 'reactivate', 'delete', 'reset']),
  status: z.enum(['pending', 'ongoing', 'failed', 'OK']),
  log: z.string().nullable(),
  timestamp_started: z.string(),
  timestamp_ended: z.string().nullable()
});

export type Activity = z.infer<typeof activity>;
export type TaskCreate = z.input<typeof taskCreate>;

export const isUnderWay = ({ status }: Pick<Activity, 'status'>): boolean =>
  status === 'pending' || status === 'ongoing';
