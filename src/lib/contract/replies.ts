import { z } from 'zod';
import { attributeFilters, attributeValue, listedImage, typeFilters } from './images';
import { jsonObject, taskType } from './manifest';

const id = z.number();
const text = z.string();
const optionalText = z.string().nullable();
const optionalObject = jsonObject.nullable();

export const user = z.object({
  id,
  email: text,
  is_active: z.boolean(),
  is_superuser: z.boolean(),
  is_verified: z.boolean(),
  is_guest: z.boolean(),
  profile_id: id.nullable(),
  project_dirs: z.array(text),
  slurm_accounts: z.array(text),
  oauth_accounts: z.array(jsonObject),
  group_ids_names: z.array(z.tuple([id, text])).nullable()
});

export const profileInfo = z.object({
  has_profile: z.boolean(),
  resource_name: optionalText,
  profile_name: optionalText,
  username: optionalText
});

/** Permissions are `r`, `rw` or `rwx`. */
export const access = z.object({ is_owner: z.boolean(), permissions: text, owner_email: text });
export const guest = z.object({ email: text, is_verified: z.boolean(), permissions: text });
export const invitation = z.object({
  project_id: id,
  project_name: text,
  owner_email: text,
  guest_permissions: text
});

const named = { id, name: text, is_starred: z.boolean(), timestamp_created: text };

export const project = z.object({ ...named, description: optionalText });

export const dataset = z.object({ ...named, project_id: id, project, zarr_dir: text });
export const datasetSummary = dataset.extend({ owner_email: text, image_count: z.number() });
export const datasetExport = z.object({ name: text, zarr_dir: text, images: z.array(listedImage) });

export const slimTask = z.object({
  id,
  name: text,
  version: text,
  is_core: z.boolean(),
  category: optionalText,
  modality: optionalText,
  authors: optionalText,
  tags: z.array(text),
  input_types: typeFilters,
  docs_info: optionalText,
  docs_link: optionalText
});

export const task = slimTask.extend({
  type: taskType,
  taskgroupv2_id: id,
  command_non_parallel: optionalText,
  command_parallel: optionalText,
  meta_non_parallel: jsonObject,
  meta_parallel: jsonObject,
  args_schema_non_parallel: optionalObject,
  args_schema_parallel: optionalObject,
  args_schema_version: optionalText,
  output_types: typeFilters,
  /** Only the engine has this: the names of the tasks that usually come next. */
  follow_ups: z.array(text).optional()
});

export const taskGroup = z.object({
  id,
  pkg_name: text,
  version: text,
  origin: text,
  python_version: optionalText,
  pixi_version: optionalText,
  path: optionalText,
  venv_path: optionalText,
  archive_path: optionalText,
  pip_extras: optionalText,
  pinned_package_versions_pre: z.record(text, text),
  pinned_package_versions_post: z.record(text, text),
  active: z.boolean(),
  in_use: z.boolean(),
  user_email: text,
  user_group_id: id.nullable(),
  timestamp_created: text,
  timestamp_last_used: text,
  task_list: z.array(slimTask)
});

export const stepSettings = z.object({
  args_non_parallel: optionalObject,
  args_parallel: optionalObject,
  meta_non_parallel: optionalObject,
  meta_parallel: optionalObject,
  type_filters: typeFilters,
  alias: optionalText,
  description: optionalText
});

/** Fractal calls this a workflow task. */
export const step = stepSettings.extend({
  id,
  workflow_id: id,
  order: z.number(),
  task_id: id,
  task_type: taskType,
  task,
  warning: optionalText.optional()
});

export const workflow = z.object({
  ...named,
  description: optionalText,
  project_id: id,
  project,
  template_id: id.nullable(),
  task_list: z.array(step)
});

export const workflowExport = z.object({
  name: text,
  description: optionalText,
  task_list: z.array(
    stepSettings.extend({ task: z.object({ pkg_name: text, version: text, name: text }) })
  )
});

/** Of a job, a run or a unit. There is no queued, running or cancelled state. */
export const status = z.enum(['submitted', 'done', 'failed']);

const dump = z.object({ id, name: text, timestamp_created: text });

export const job = z.object({
  id,
  status,
  project_id: id.nullable(),
  workflow_id: id.nullable(),
  dataset_id: id.nullable(),
  project_dump: dump,
  workflow_dump: dump.extend({ project_id: id }),
  dataset_dump: dump.extend({ project_id: id, zarr_dir: text }),
  user_email: text,
  first_task_index: z.number(),
  last_task_index: z.number(),
  attribute_filters: attributeFilters,
  type_filters: typeFilters,
  slurm_account: optionalText,
  worker_init: optionalText,
  start_timestamp: text,
  end_timestamp: optionalText,
  working_dir: optionalText,
  working_dir_user: optionalText,
  log: optionalText,
  executor_error_log: optionalText,
  /** Only the engine has this, and only if true: it failed because someone stopped it. */
  is_stopped: z.boolean().optional(),
  /** Likewise: Platework was shut down while it ran, and it can be continued. */
  is_interrupted: z.boolean().optional()
});

export const stepStatus = z.object({
  status,
  num_submitted_images: z.number().optional(),
  num_done_images: z.number().optional(),
  num_failed_images: z.number().optional(),
  num_available_images: z.number().nullable().optional(),
  has_warnings: z.boolean().optional()
});

export const latestJob = job.extend({ task_statuses: z.record(text, stepStatus.nullable()) });

/** One execution of a step. */
export const run = z.object({
  id,
  timestamp_started: text,
  workflowtask_dump: jsonObject,
  version: optionalText,
  args_schema_non_parallel: optionalObject,
  args_schema_parallel: optionalObject,
  num_submitted_units: z.number(),
  num_done_units: z.number(),
  num_failed_units: z.number(),
  num_units_with_warnings: z.number()
});

/** One call of a task's command. */
const unit = z.object({
  id,
  status,
  logfile: optionalText,
  has_warnings: z.boolean(),
  zarr_urls: z.array(text)
});

export const paging = { current_page: z.number(), page_size: z.number(), total_count: z.number() };

export function pageOf<Item extends z.ZodType>(
  item: Item
): z.ZodObject<typeof paging & { items: z.ZodArray<Item> }> {
  return z.object({ ...paging, items: z.array(item) });
}

export const unitPage = pageOf(unit);

export const imagePage = z.object({
  ...paging,
  items: z.array(listedImage.extend({ has_warnings: z.boolean().nullish() })),
  attributes: z.record(text, z.array(attributeValue)),
  types: z.array(text)
});

export type User = z.infer<typeof user>;
export type Guest = z.infer<typeof guest>;
export type Invitation = z.infer<typeof invitation>;
export type Dataset = z.infer<typeof dataset>;
export type SlimTask = z.infer<typeof slimTask>;
export type Task = z.infer<typeof task>;
export type TaskGroup = z.infer<typeof taskGroup>;
export type StepSettings = z.infer<typeof stepSettings>;
export type Step = z.infer<typeof step>;
export type Workflow = z.infer<typeof workflow>;
export type Status = z.infer<typeof status>;
export type Job = z.infer<typeof job>;
export type StepStatus = z.infer<typeof stepStatus>;
export type LatestJob = z.infer<typeof latestJob>;
export type Run = z.infer<typeof run>;

/** Lists come in the order of their names or stars, and ids only grow. */
export function newestOf<T extends { id: number }>(list: T[]): T | undefined {
  return list.toSorted((a, b) => b.id - a.id)[0];
}
