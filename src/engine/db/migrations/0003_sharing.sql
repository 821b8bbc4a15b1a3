CREATE TABLE `guests` (
	`project_id` integer NOT NULL,
	`user_id` integer NOT NULL,
	`permissions` text NOT NULL,
	`is_verified` integer DEFAULT false NOT NULL,
	PRIMARY KEY(`user_id`, `project_id`),
	FOREIGN KEY (`project_id`) REFERENCES `projects`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE TABLE `job_plans` (
	`job_id` integer PRIMARY KEY NOT NULL,
	`plan` text NOT NULL,
	`chosen` text,
	`is_stop_wanted` integer DEFAULT false NOT NULL,
	FOREIGN KEY (`job_id`) REFERENCES `jobs`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE TABLE `memberships` (
	`group_id` integer NOT NULL,
	`user_id` integer NOT NULL,
	PRIMARY KEY(`user_id`, `group_id`),
	FOREIGN KEY (`group_id`) REFERENCES `user_groups`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE TABLE `profiles` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`name` text NOT NULL,
	`resource_id` integer NOT NULL,
	FOREIGN KEY (`resource_id`) REFERENCES `resources`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `profiles_name_unique` ON `profiles` (`name`);--> statement-breakpoint
CREATE TABLE `resources` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`settings` text NOT NULL,
	`timestamp_created` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `tokens` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`user_id` integer NOT NULL,
	`digest` text NOT NULL,
	`name` text,
	`timestamp_created` text NOT NULL,
	`timestamp_expires` text NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `tokens_digest_unique` ON `tokens` (`digest`);--> statement-breakpoint
CREATE TABLE `user_groups` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`name` text NOT NULL,
	`timestamp_created` text NOT NULL
);
--> statement-breakpoint
CREATE UNIQUE INDEX `user_groups_name_unique` ON `user_groups` (`name`);--> statement-breakpoint
CREATE TABLE `users` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`email` text NOT NULL,
	`password_hash` text,
	`is_active` integer DEFAULT false NOT NULL,
	`is_superuser` integer DEFAULT false NOT NULL,
	`is_verified` integer DEFAULT false NOT NULL,
	`is_guest` integer DEFAULT false NOT NULL,
	`profile_id` integer,
	`project_dirs` text NOT NULL,
	`slurm_accounts` text NOT NULL,
	FOREIGN KEY (`profile_id`) REFERENCES `profiles`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `users_email_unique` ON `users` (`email`);--> statement-breakpoint
DROP INDEX `templates_name_version_unique`;--> statement-breakpoint
ALTER TABLE `templates` ADD `user_id` integer DEFAULT 1 NOT NULL REFERENCES users(id);--> statement-breakpoint
ALTER TABLE `templates` ADD `user_group_id` integer REFERENCES user_groups(id) ON DELETE set null;--> statement-breakpoint
CREATE UNIQUE INDEX `templates_user_id_name_version_unique` ON `templates` (`user_id`,`name`,`version`);--> statement-breakpoint
ALTER TABLE `activities` ADD `user_id` integer DEFAULT 1 NOT NULL REFERENCES users(id);--> statement-breakpoint
ALTER TABLE `datasets` ADD `user_id` integer DEFAULT 1 NOT NULL REFERENCES users(id);--> statement-breakpoint
ALTER TABLE `datasets` ADD `revision` integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `datasets` ADD `last_removal` integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `images` ADD `revision` integer DEFAULT 0 NOT NULL;--> statement-breakpoint
CREATE INDEX `images_by_revision` ON `images` (`dataset_id`,`revision`);--> statement-breakpoint
ALTER TABLE `jobs` ADD `user_id` integer DEFAULT 1 NOT NULL REFERENCES users(id);--> statement-breakpoint
ALTER TABLE `jobs` ADD `is_interrupted` integer DEFAULT false NOT NULL;--> statement-breakpoint
CREATE INDEX `jobs_by_status` ON `jobs` (`status`);--> statement-breakpoint
ALTER TABLE `projects` ADD `user_id` integer DEFAULT 1 NOT NULL REFERENCES users(id);--> statement-breakpoint
ALTER TABLE `runs` ADD `requested` text;--> statement-breakpoint
ALTER TABLE `runs` ADD `cluster` text;--> statement-breakpoint
ALTER TABLE `runs` ADD `revision` integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `task_groups` ADD `user_id` integer DEFAULT 1 NOT NULL REFERENCES users(id);--> statement-breakpoint
ALTER TABLE `task_groups` ADD `user_group_id` integer REFERENCES user_groups(id) ON DELETE set null;--> statement-breakpoint
ALTER TABLE `units` ADD `has_started` integer DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `units` ADD `seconds` real;--> statement-breakpoint
ALTER TABLE `units` ADD `megabytes` real;--> statement-breakpoint
INSERT INTO `resources` VALUES (1, '{"type":"local","name":"This computer","prevent_new_submissions":false,"jobs_poll_interval":5,"jobs_runner_config":{}}', strftime('%Y-%m-%dT%H:%M:%f+00:00'));--> statement-breakpoint
INSERT INTO `profiles` VALUES (1, 'This computer', 1);--> statement-breakpoint
INSERT INTO `users` VALUES (1, 'owner@platework.localhost', NULL, true, true, true, false, 1, '[]', '[]');--> statement-breakpoint
INSERT INTO `user_groups` VALUES (1, 'All', strftime('%Y-%m-%dT%H:%M:%f+00:00'));--> statement-breakpoint
INSERT INTO `memberships` VALUES (1, 1);--> statement-breakpoint
UPDATE `task_groups` SET `user_group_id` = 1;
