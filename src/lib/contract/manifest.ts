import { z } from 'zod';
import { typeFilters } from './images';

export const BUILT_IN_PACKAGE = 'platework';
export const MANIFEST_FILE = '__FRACTAL_MANIFEST__.json';

export const jsonObject = z.record(z.string(), z.unknown());

export const taskType = z.enum([
  'non_parallel',
  'converter_non_parallel',
  'parallel',
  'compound',
  'converter_compound'
]);
export type TaskType = z.infer<typeof taskType>;

export const PHASES = ['non_parallel', 'parallel'] as const;
export type Phase = (typeof PHASES)[number];

/** The engine supplies these arguments, so users can neither see nor set them. */
export const RESERVED_ARGUMENTS = ['zarr_url', 'zarr_urls', 'zarr_dir', 'init_args'];

export const isConverter = (type: TaskType): boolean => type.startsWith('converter');
export const isCompound = (type: TaskType): boolean => type.endsWith('compound');

export function phasesOf(type: TaskType): Phase[] {
  if (isCompound(type)) return [...PHASES];
  return [type === 'parallel' ? 'parallel' : 'non_parallel'];
}

const manifestTask = z.object({
  name: z.string().min(1),
  type: taskType.optional(),
  executable_non_parallel: z.string().nullish(),
  executable_parallel: z.string().nullish(),
  args_schema_non_parallel: jsonObject.nullish(),
  args_schema_parallel: jsonObject.nullish(),
  meta_non_parallel: jsonObject.default({}),
  meta_parallel: jsonObject.default({}),
  input_types: typeFilters.default({}),
  output_types: typeFilters.default({}),
  category: z.string().nullish(),
  modality: z.string().nullish(),
  tags: z.array(z.string()).default([]),
  docs_info: z.string().nullish(),
  docs_link: z.string().nullish()
});

const manifestFields = z.object({
  manifest_version: z.literal('2', {
    error: ({ input }) =>
      String(input) === '1'
        ? 'This manifest has format 1, whose tasks are called in a way that no longer exists. Use a newer release of the package.'
        : 'Only manifests of format "2" can be read.'
  }),
  task_list: z.array(manifestTask),
  has_args_schemas: z.boolean().default(false),
  args_schema_version: z.string().nullish(),
  authors: z.string().nullish(),
  /** Our own keys, which fractal-server ignores. */
  platework: z
    .object({
      version: z.string().optional(),
      /** The executables can serve one unit after another: see `WARM_FLAG`. */
      stays_warm: z.boolean().optional(),
      /** The oldest Platework that the tasks work with. */
      requires: z
        .string()
        .regex(/^\d+(\.\d+){0,2}$/, 'Give a version such as 1.2.0.')
        .optional(),
      /** Lists of task names. Adding one offers those after it. */
      chains: z.array(z.array(z.string()).min(2)).optional()
    })
    .optional()
});

export const manifest = manifestFields.superRefine(({ task_list, platework }, context) => {
  const complain = (path: (string | number)[], message: string): void =>
    context.addIssue({ code: 'custom', path, message });
  const names = task_list.map(({ name }) => name);
  task_list.forEach((task, index) => {
    if (names.indexOf(task.name) < index)
      complain(['task_list', index, 'name'], 'An earlier task has this name. Rename one.');
    const type = typeOfTask(task);
    for (const phase of PHASES) {
      const isNeeded = phasesOf(type).includes(phase);
      if (isNeeded !== !!task[`executable_${phase}`])
        complain(
          ['task_list', index, `executable_${phase}`],
          `A ${type} task ${isNeeded ? 'needs' : 'cannot have'} this executable.`
        );
    }
  });
  for (const name of platework?.chains?.flat() ?? []) {
    if (!names.includes(name))
      complain(['platework', 'chains'], `The manifest has no task "${name}".`);
  }
});

export type Manifest = z.input<typeof manifest>;
export type ManifestTask = z.input<typeof manifestTask>;

/** A missing type follows from the executables, and is never a converter. */
export function typeOfTask(
  task: Pick<ManifestTask, 'type' | 'executable_parallel' | 'executable_non_parallel'>
): TaskType {
  if (task.type) return task.type;
  if (!task.executable_parallel) return 'non_parallel';
  return task.executable_non_parallel ? 'compound' : 'parallel';
}
