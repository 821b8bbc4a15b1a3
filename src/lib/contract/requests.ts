import { z } from 'zod';
import { attributeFilters, attributeValue, imageFilters, typeFilters, zarrUrl } from './images';
import { jsonObject, RESERVED_ARGUMENTS } from './manifest';

export const name = z
  .string()
  .trim()
  .min(1, 'Type a name.')
  .max(200, 'Use at most 200 characters.');

/** Project and dataset names become part of folder names. */
const safeName = name.regex(
  /^[a-zA-Z0-9_. -]*$/,
  'Use only the letters A to Z, digits, spaces, dots, hyphens and underscores.'
);

/** fractal-server takes digits in a string too, and fractal-client relies on that. */
export const wholeNumber = (least = -Infinity): z.ZodType<number, number | string> =>
  z
    .union(
      [
        z.number(),
        z
          .string()
          .regex(/^-?\d+$/)
          .transform(Number)
      ],
      'Give a whole number.'
    )
    .pipe(least > -Infinity ? z.int().min(least) : z.int());

export const fullPath = z
  .string()
  .trim()
  .regex(/^(\/|[A-Za-z]:[\\/])/, 'Give a full path on the server.');

const description = z.string().trim().nullish();

const staysInside = (path: string): boolean => !path.split(/[\\/]/).includes('..');

export const projectCreate = z.strictObject({ name: safeName, description });
export const projectUpdate = projectCreate.partial();

export const datasetCreate = z
  .strictObject({
    name: safeName,
    project_dir: zarrUrl.nullish(),
    zarr_subfolder: z
      .string()
      .trim()
      .regex(/^[^/\\]/, 'The subfolder must be a relative path.')
      .refine(staysInside, "The subfolder must not contain '..'.")
      .nullish()
  })
  .refine((body) => !body.zarr_subfolder || body.project_dir, {
    path: ['zarr_subfolder'],
    message: 'A subfolder needs a project_dir.'
  });
export const datasetUpdate = z.strictObject({ name: safeName.optional() });

const attributes = z.record(z.string(), attributeValue);

export const imageCreate = z.object({
  zarr_url: zarrUrl,
  origin: zarrUrl.nullable().default(null),
  attributes: attributes.default({}),
  types: typeFilters.default({})
});
export const imageUpdate = z.object({
  zarr_url: zarrUrl,
  attributes: attributes.optional(),
  types: typeFilters.nullish()
});
export const datasetImport = z.object({
  name: safeName,
  zarr_dir: zarrUrl,
  images: z.array(imageCreate).default([])
});

export const imageQuery = imageFilters.extend({ zarr_url: zarrUrl.nullish() });

export const workflowCreate = z.strictObject({ name, description });
export const workflowUpdate = workflowCreate
  .partial()
  .extend({ reordered_workflowtask_ids: z.array(wholeNumber()).nullish() });

const stepArguments = jsonObject.refine(
  (args) => !RESERVED_ARGUMENTS.some((key) => key in args),
  `The arguments ${RESERVED_ARGUMENTS.join(', ')} are supplied when the step runs, and cannot be set.`
);

export const stepUpdate = z.strictObject({
  args_non_parallel: stepArguments.nullish(),
  args_parallel: stepArguments.nullish(),
  meta_non_parallel: jsonObject.nullish(),
  meta_parallel: jsonObject.nullish(),
  type_filters: typeFilters.optional(),
  alias: name.nullish(),
  description
});
export const stepCreate = stepUpdate.extend({ task_id: wholeNumber() });

export const taskReplacement = stepUpdate.pick({ args_non_parallel: true, args_parallel: true });

export const importedStep = stepUpdate.extend({
  type_filters: typeFilters.nullish(),
  /** As Fractal wrote filters before version 2.11. */
  input_filters: z
    .object({ types: typeFilters.optional(), attributes: jsonObject.optional() })
    .nullish(),
  task: z.strictObject({ pkg_name: name, name, version: z.string().nullish() })
});
export const workflowImport = workflowCreate.extend({ task_list: z.array(importedStep) });

export const jobCreate = z.strictObject({
  first_task_index: wholeNumber(0).nullish(),
  last_task_index: wholeNumber(0).nullish(),
  attribute_filters: attributeFilters.default({}),
  type_filters: typeFilters.default({}),
  slurm_account: z.string().nullish(),
  worker_init: z.string().trim().min(1).optional()
});

export const imageLogRequest = z.object({
  workflowtask_id: wholeNumber(),
  dataset_id: wholeNumber(),
  zarr_url: z.string()
});

export const signIn = z.object({ username: z.string(), password: z.string() });

export type StepUpdate = z.infer<typeof stepUpdate>;
export type WorkflowImport = z.input<typeof workflowImport>;
export type JobCreate = z.infer<typeof jobCreate>;
