CREATE TABLE `templates` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`name` text NOT NULL,
	`version` integer NOT NULL,
	`description` text,
	`data` text NOT NULL,
	`timestamp_created` text NOT NULL,
	`timestamp_last_used` text NOT NULL
);
--> statement-breakpoint
CREATE UNIQUE INDEX `templates_name_version_unique` ON `templates` (`name`,`version`);