CREATE TABLE `activities` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`taskgroupv2_id` integer,
	`pkg_name` text NOT NULL,
	`version` text NOT NULL,
	`action` text NOT NULL,
	`status` text NOT NULL,
	`log` text DEFAULT '' NOT NULL,
	`timestamp_started` text NOT NULL,
	`timestamp_ended` text,
	`unfinished_path` text,
	`runner_pid` integer NOT NULL,
	FOREIGN KEY (`taskgroupv2_id`) REFERENCES `task_groups`(`id`) ON UPDATE no action ON DELETE set null
);
--> statement-breakpoint
ALTER TABLE `task_groups` ADD `path` text;--> statement-breakpoint
ALTER TABLE `task_groups` ADD `python_version` text;--> statement-breakpoint
ALTER TABLE `task_groups` ADD `recipe` text;--> statement-breakpoint
ALTER TABLE `tasks` ADD `follow_ups` text;--> statement-breakpoint
ALTER TABLE `workflows` ADD `template_id` integer;