CREATE TABLE `datasets` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`name` text NOT NULL,
	`is_starred` integer DEFAULT false NOT NULL,
	`timestamp_created` text NOT NULL,
	`project_id` integer NOT NULL,
	`zarr_dir` text NOT NULL,
	FOREIGN KEY (`project_id`) REFERENCES `projects`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE TABLE `image_units` (
	`step_id` integer NOT NULL,
	`dataset_id` integer NOT NULL,
	`zarr_url` text NOT NULL,
	`unit_id` integer NOT NULL,
	PRIMARY KEY(`step_id`, `dataset_id`, `zarr_url`),
	FOREIGN KEY (`step_id`) REFERENCES `steps`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`dataset_id`) REFERENCES `datasets`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`unit_id`) REFERENCES `units`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `image_units_of_unit` ON `image_units` (`unit_id`);--> statement-breakpoint
CREATE TABLE `images` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`dataset_id` integer NOT NULL,
	`zarr_url` text NOT NULL,
	`origin` text,
	`attributes` text NOT NULL,
	`types` text NOT NULL,
	FOREIGN KEY (`dataset_id`) REFERENCES `datasets`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `images_dataset_id_zarr_url_unique` ON `images` (`dataset_id`,`zarr_url`);--> statement-breakpoint
CREATE TABLE `jobs` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`status` text DEFAULT 'submitted' NOT NULL,
	`project_id` integer,
	`workflow_id` integer,
	`dataset_id` integer,
	`project_dump` text NOT NULL,
	`workflow_dump` text NOT NULL,
	`dataset_dump` text NOT NULL,
	`user_email` text NOT NULL,
	`first_task_index` integer NOT NULL,
	`last_task_index` integer NOT NULL,
	`attribute_filters` text NOT NULL,
	`type_filters` text NOT NULL,
	`slurm_account` text,
	`worker_init` text,
	`start_timestamp` text NOT NULL,
	`end_timestamp` text,
	`working_dir` text,
	`log` text,
	`runner_pid` integer NOT NULL,
	FOREIGN KEY (`project_id`) REFERENCES `projects`(`id`) ON UPDATE no action ON DELETE set null,
	FOREIGN KEY (`workflow_id`) REFERENCES `workflows`(`id`) ON UPDATE no action ON DELETE set null,
	FOREIGN KEY (`dataset_id`) REFERENCES `datasets`(`id`) ON UPDATE no action ON DELETE set null
);
--> statement-breakpoint
CREATE TABLE `projects` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`name` text NOT NULL,
	`is_starred` integer DEFAULT false NOT NULL,
	`timestamp_created` text NOT NULL,
	`description` text
);
--> statement-breakpoint
CREATE TABLE `runs` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`status` text DEFAULT 'submitted' NOT NULL,
	`job_id` integer NOT NULL,
	`dataset_id` integer NOT NULL,
	`step_id` integer,
	`task_id` integer,
	`workflowtask_dump` text NOT NULL,
	`num_available_images` integer NOT NULL,
	`timestamp_started` text NOT NULL,
	`last_image` text,
	`error` text,
	FOREIGN KEY (`job_id`) REFERENCES `jobs`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`dataset_id`) REFERENCES `datasets`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`step_id`) REFERENCES `steps`(`id`) ON UPDATE no action ON DELETE set null,
	FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON UPDATE no action ON DELETE set null
);
--> statement-breakpoint
CREATE INDEX `runs_of_step` ON `runs` (`step_id`,`dataset_id`);--> statement-breakpoint
CREATE TABLE `steps` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`workflow_id` integer NOT NULL,
	`task_id` integer NOT NULL,
	`order` integer NOT NULL,
	`args_non_parallel` text,
	`args_parallel` text,
	`meta_non_parallel` text,
	`meta_parallel` text,
	`type_filters` text NOT NULL,
	`alias` text,
	`description` text,
	FOREIGN KEY (`workflow_id`) REFERENCES `workflows`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `steps_of_workflow` ON `steps` (`workflow_id`);--> statement-breakpoint
CREATE TABLE `task_groups` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`pkg_name` text NOT NULL,
	`version` text NOT NULL,
	`origin` text NOT NULL,
	`active` integer DEFAULT false NOT NULL,
	`stays_warm` integer DEFAULT false NOT NULL,
	`timestamp_created` text NOT NULL,
	`timestamp_last_used` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `tasks` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`taskgroupv2_id` integer NOT NULL,
	`name` text NOT NULL,
	`type` text NOT NULL,
	`version` text NOT NULL,
	`is_core` integer DEFAULT false NOT NULL,
	`argv_non_parallel` text,
	`argv_parallel` text,
	`meta_non_parallel` text NOT NULL,
	`meta_parallel` text NOT NULL,
	`args_schema_non_parallel` text,
	`args_schema_parallel` text,
	`args_schema_version` text,
	`input_types` text NOT NULL,
	`output_types` text NOT NULL,
	`category` text,
	`modality` text,
	`authors` text,
	`tags` text NOT NULL,
	`docs_info` text,
	`docs_link` text,
	FOREIGN KEY (`taskgroupv2_id`) REFERENCES `task_groups`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `tasks_taskgroupv2_id_name_unique` ON `tasks` (`taskgroupv2_id`,`name`);--> statement-breakpoint
CREATE TABLE `units` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`status` text DEFAULT 'submitted' NOT NULL,
	`run_id` integer NOT NULL,
	`phase` text NOT NULL,
	`zarr_urls` text NOT NULL,
	`logfile` text NOT NULL,
	`has_warnings` integer DEFAULT false NOT NULL,
	`outcome` text DEFAULT 'submitted' NOT NULL,
	`error` text,
	`warning` text,
	FOREIGN KEY (`run_id`) REFERENCES `runs`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `units_of_run` ON `units` (`run_id`);--> statement-breakpoint
CREATE TABLE `workflows` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`name` text NOT NULL,
	`is_starred` integer DEFAULT false NOT NULL,
	`timestamp_created` text NOT NULL,
	`project_id` integer NOT NULL,
	`description` text,
	FOREIGN KEY (`project_id`) REFERENCES `projects`(`id`) ON UPDATE no action ON DELETE cascade
);
