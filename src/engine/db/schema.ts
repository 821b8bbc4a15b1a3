import {
  index,
  integer,
  primaryKey,
  real,
  sqliteTable,
  text,
  unique
} from 'drizzle-orm/sqlite-core';
import type { Permissions } from '$lib/contract/accounts';
import type { ResourceSettings } from '$lib/contract/computing';
import type { Amounts, ClusterJob } from '$lib/contract/extensions';
import type { AttributeFilters, ListedImage, TypeFilters } from '$lib/contract/images';
import type { Phase, TaskType } from '$lib/contract/manifest';
import type { Activity } from '$lib/contract/packages';
import type { Job, Status } from '$lib/contract/replies';
import type { TemplateFile } from '$lib/contract/templates';
import type { JobPlan } from '../runner/job-plan';

/** How an environment was made. */
export interface Recipe {
  extras?: string;
  pinsBefore: Record<string, string>;
  pinsAfter: Record<string, string>;
  /** The file that was uploaded, kept beside the environment. */
  wheel?: string;
  /** Every other installed package, as `name==version`. */
  frozen?: string[];
}

type JsonObject = Record<string, unknown>;

export const now = (): string => new Date().toISOString().replace('Z', '+00:00');

// Ids are never reused, so an old link cannot lead to something else.
const id = () => integer().primaryKey({ autoIncrement: true });
const json = <T>() => text({ mode: 'json' }).$type<T>();
const flag = () => integer({ mode: 'boolean' }).notNull().default(false);
const timestamp = () => text().notNull().$defaultFn(now);
const status = () => text().$type<Status>().notNull().default('submitted');
const named = () => ({
  id: id(),
  name: text().notNull(),
  is_starred: flag(),
  timestamp_created: timestamp()
});

const cascade = { onDelete: 'cascade' } as const;
const detach = { onDelete: 'set null' } as const;

/** Every home folder has these from its start. */
export const [OWNER_ID, EVERYONE_ID] = [1, 1];

export const resources = sqliteTable('resources', {
  id: id(),
  settings: json<ResourceSettings>().notNull(),
  timestamp_created: timestamp()
});

export const profiles = sqliteTable('profiles', {
  id: id(),
  name: text().notNull().unique(),
  resource_id: integer()
    .notNull()
    .references(() => resources.id)
});

export const users = sqliteTable('users', {
  id: id(),
  email: text().notNull().unique(),
  // The owner has none at first, and signs in with the token.
  password_hash: text(),
  is_active: flag(),
  is_superuser: flag(),
  is_verified: flag(),
  is_guest: flag(),
  profile_id: integer().references(() => profiles.id),
  project_dirs: json<string[]>().notNull(),
  slurm_accounts: json<string[]>().notNull()
});

const user = () =>
  integer()
    .notNull()
    .references(() => users.id);
const author = () => user().default(OWNER_ID);
const counter = () => integer().notNull().default(0);

export const userGroups = sqliteTable('user_groups', {
  id: id(),
  name: text().notNull().unique(),
  timestamp_created: timestamp()
});

/** The group that may use something. Without one, only its author may. */
const audience = () => integer().references(() => userGroups.id, detach);

export const memberships = sqliteTable(
  'memberships',
  {
    group_id: integer()
      .notNull()
      .references(() => userGroups.id, cascade),
    user_id: user()
  },
  (table) => [primaryKey({ columns: [table.user_id, table.group_id] })]
);

export const tokens = sqliteTable('tokens', {
  id: id(),
  user_id: user(),
  digest: text().notNull().unique(),
  name: text(),
  timestamp_created: timestamp(),
  timestamp_expires: text().notNull()
});

export const projects = sqliteTable('projects', {
  ...named(),
  description: text(),
  user_id: author()
});

export const guests = sqliteTable(
  'guests',
  {
    project_id: integer()
      .notNull()
      .references(() => projects.id, cascade),
    user_id: user(),
    permissions: text().$type<Permissions>().notNull(),
    // The invitation has been accepted.
    is_verified: flag()
  },
  (table) => [primaryKey({ columns: [table.user_id, table.project_id] })]
);

export const datasets = sqliteTable('datasets', {
  ...named(),
  project_id: integer()
    .notNull()
    .references(() => projects.id, cascade),
  zarr_dir: text().notNull(),
  user_id: author(),
  // These count changes to the image list, so that a copy in memory knows what it lacks.
  revision: counter(),
  last_removal: counter()
});

export const images = sqliteTable(
  'images',
  {
    id: id(),
    dataset_id: integer()
      .notNull()
      .references(() => datasets.id, cascade),
    zarr_url: text().notNull(),
    origin: text(),
    attributes: json<ListedImage['attributes']>().notNull(),
    types: json<TypeFilters>().notNull(),
    revision: counter()
  },
  (table) => [
    unique().on(table.dataset_id, table.zarr_url),
    index('images_by_revision').on(table.dataset_id, table.revision)
  ]
);

export const taskGroups = sqliteTable('task_groups', {
  id: id(),
  pkg_name: text().notNull(),
  version: text().notNull(),
  origin: text().notNull(),
  active: flag(),
  stays_warm: flag(),
  // For a package with an environment of its own: its folder, and what it takes to build that again.
  path: text(),
  python_version: text(),
  recipe: json<Recipe>(),
  user_id: author(),
  user_group_id: audience(),
  timestamp_created: timestamp(),
  timestamp_last_used: timestamp()
});

export const tasks = sqliteTable(
  'tasks',
  {
    id: id(),
    taskgroupv2_id: integer()
      .notNull()
      .references(() => taskGroups.id, cascade),
    name: text().notNull(),
    type: text().$type<TaskType>().notNull(),
    version: text().notNull(),
    is_core: flag(),
    // A program and its arguments, so that no shell is ever needed.
    argv_non_parallel: json<string[]>(),
    argv_parallel: json<string[]>(),
    meta_non_parallel: json<JsonObject>().notNull(),
    meta_parallel: json<JsonObject>().notNull(),
    args_schema_non_parallel: json<JsonObject>(),
    args_schema_parallel: json<JsonObject>(),
    args_schema_version: text(),
    input_types: json<TypeFilters>().notNull(),
    output_types: json<TypeFilters>().notNull(),
    category: text(),
    modality: text(),
    authors: text(),
    tags: json<string[]>().notNull(),
    docs_info: text(),
    docs_link: text(),
    follow_ups: json<string[]>()
  },
  (table) => [unique().on(table.taskgroupv2_id, table.name)]
);

export const activities = sqliteTable('activities', {
  id: id(),
  taskgroupv2_id: integer().references(() => taskGroups.id, detach),
  pkg_name: text().notNull(),
  version: text().notNull(),
  action: text().$type<Activity['action']>().notNull(),
  status: text().$type<Activity['status']>().notNull(),
  log: text().notNull().default(''),
  timestamp_started: timestamp(),
  timestamp_ended: text(),
  // The folder to remove unless it succeeds, also after its process has died.
  unfinished_path: text(),
  user_id: author(),
  runner_pid: integer().notNull()
});

export const workflows = sqliteTable('workflows', {
  ...named(),
  project_id: integer()
    .notNull()
    .references(() => projects.id, cascade),
  description: text(),
  template_id: integer()
});

export const steps = sqliteTable(
  'steps',
  {
    id: id(),
    workflow_id: integer()
      .notNull()
      .references(() => workflows.id, cascade),
    task_id: integer()
      .notNull()
      .references(() => tasks.id),
    order: integer().notNull(),
    args_non_parallel: json<JsonObject>(),
    args_parallel: json<JsonObject>(),
    meta_non_parallel: json<JsonObject>(),
    meta_parallel: json<JsonObject>(),
    type_filters: json<TypeFilters>().notNull(),
    alias: text(),
    description: text()
  },
  (table) => [index('steps_of_workflow').on(table.workflow_id)]
);

export const templates = sqliteTable(
  'templates',
  {
    id: id(),
    name: text().notNull(),
    version: integer().notNull(),
    description: text(),
    data: json<TemplateFile['data']>().notNull(),
    user_id: author(),
    user_group_id: audience(),
    timestamp_created: timestamp(),
    timestamp_last_used: timestamp()
  },
  (table) => [unique().on(table.user_id, table.name, table.version)]
);

export const jobs = sqliteTable(
  'jobs',
  {
    id: id(),
    status: status(),
    project_id: integer().references(() => projects.id, detach),
    workflow_id: integer().references(() => workflows.id, detach),
    dataset_id: integer().references(() => datasets.id, detach),
    project_dump: json<Job['project_dump']>().notNull(),
    workflow_dump: json<Job['workflow_dump']>().notNull(),
    dataset_dump: json<Job['dataset_dump']>().notNull(),
    user_email: text().notNull(),
    first_task_index: integer().notNull(),
    last_task_index: integer().notNull(),
    attribute_filters: json<AttributeFilters>().notNull(),
    type_filters: json<TypeFilters>().notNull(),
    slurm_account: text(),
    worker_init: text(),
    start_timestamp: timestamp(),
    end_timestamp: text(),
    working_dir: text(),
    log: text(),
    // A server and `platework run` can share one database, so each job records which process runs it.
    runner_pid: integer().notNull(),
    user_id: author(),
    is_interrupted: flag()
  },
  (table) => [index('jobs_by_status').on(table.status)]
);

/** What it takes to go on with a job in another process. It is kept for as long as that may happen. */
export const jobPlans = sqliteTable('job_plans', {
  job_id: integer()
    .primaryKey()
    .references(() => jobs.id, cascade),
  plan: json<JobPlan>().notNull(),
  // For a job that chooses images by their status: those that it has chosen.
  chosen: json<string[]>(),
  is_stop_wanted: flag()
});

export const runs = sqliteTable(
  'runs',
  {
    id: id(),
    status: status(),
    job_id: integer()
      .notNull()
      .references(() => jobs.id),
    dataset_id: integer()
      .notNull()
      .references(() => datasets.id, cascade),
    step_id: integer().references(() => steps.id, detach),
    task_id: integer().references(() => tasks.id, detach),
    workflowtask_dump: json<JsonObject>().notNull(),
    num_available_images: integer().notNull(),
    timestamp_started: timestamp(),
    // The last image that the run listed, which tells a page what to show.
    last_image: text(),
    // A cause of failure that belongs to no single unit.
    error: text(),
    requested: json<Partial<Record<Phase, Amounts>>>(),
    cluster: json<Partial<Record<Phase, ClusterJob[]>>>(),
    // Counts changes to the run and its units.
    revision: counter()
  },
  (table) => [index('runs_of_step').on(table.step_id, table.dataset_id)]
);

export const units = sqliteTable(
  'units',
  {
    id: id(),
    status: status(),
    run_id: integer()
      .notNull()
      .references(() => runs.id, cascade),
    phase: text().$type<Phase>().notNull(),
    zarr_urls: json<string[]>().notNull(),
    logfile: text().notNull(),
    has_warnings: flag(),
    // How the call itself ended. `status` also fails when a sibling in a compound task does.
    outcome: status(),
    error: text(),
    warning: text(),
    has_started: flag(),
    seconds: real(),
    megabytes: real()
  },
  (table) => [index('units_of_run').on(table.run_id)]
);

/** The latest unit that worked on each image, for each step. */
export const imageUnits = sqliteTable(
  'image_units',
  {
    step_id: integer()
      .notNull()
      .references(() => steps.id, cascade),
    dataset_id: integer()
      .notNull()
      .references(() => datasets.id, cascade),
    zarr_url: text().notNull(),
    unit_id: integer()
      .notNull()
      .references(() => units.id, cascade)
  },
  (table) => [
    primaryKey({ columns: [table.step_id, table.dataset_id, table.zarr_url] }),
    index('image_units_of_unit').on(table.unit_id)
  ]
);

export type UserRow = typeof users.$inferSelect;
export type ProjectRow = typeof projects.$inferSelect;
export type DatasetRow = typeof datasets.$inferSelect;
export type TaskRow = typeof tasks.$inferSelect;
export type WorkflowRow = typeof workflows.$inferSelect;
export type JobRow = typeof jobs.$inferSelect;
export type RunRow = typeof runs.$inferSelect;
export type UnitRow = typeof units.$inferSelect;
export type GroupRow = typeof taskGroups.$inferSelect;
export type ActivityRow = typeof activities.$inferSelect;
