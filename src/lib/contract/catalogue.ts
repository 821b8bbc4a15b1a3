import type { SlimTask, TaskGroup } from './replies';

/** One version of a task. */
export type Installed = SlimTask & { pkg_name: string };

/** Every installed task. Within a package, newer versions come first. */
export function installedTasks(packages: [string, TaskGroup[]][]): Installed[] {
  return packages.flatMap(([pkg_name, groups]) =>
    groups.flatMap(({ task_list, version }) =>
      task_list.map((task) => ({ ...task, version, pkg_name }))
    )
  );
}

export const packageOf = ({
  pkg_name,
  version
}: {
  pkg_name: string;
  version?: string | null;
}): string => (version ? `${pkg_name} ${version}` : pkg_name);

/** A task as a workflow file names it. */
export const nameOf = ({
  pkg_name,
  version,
  name
}: Installed): Pick<Installed, 'pkg_name' | 'version' | 'name'> => ({ pkg_name, version, name });
