import type { ResourceSettings } from '$lib/contract/computing';
import { phasesOf, BUILT_IN_PACKAGE, type TaskType } from '$lib/contract/manifest';
import { BOUNDS_VARIABLE, type Reach } from '$lib/contract/task-protocol';
import { strayText } from '$lib/disk/argument-paths';
import { within } from '$lib/disk/real-path';
import { isS3 } from '$lib/text/paths';
import type { StepRow } from '../db/queries';
import { taskEnvironment } from '../environment';

/** A job as it was submitted. Later edits of the workflow, the user or the resource do not change it. */
export interface JobPlan extends Reach {
  steps: StepRow[];
  resource: ResourceSettings;
}

interface Runnable {
  isBuiltIn: boolean;
  task: { type: TaskType; args_schema_non_parallel: unknown; args_schema_parallel: unknown };
  args_non_parallel?: unknown;
  args_parallel?: unknown;
}

export const runnable = (step: StepRow): Runnable => ({
  ...step,
  isBuiltIn: step.group.pkg_name === BUILT_IN_PACKAGE
});

/** Built-in tasks hold each read and write against the bounds. Any other task might write wherever it is pointed. */
export function whyOutOfReach(
  step: Runnable,
  { bounds, cwd, allowsWeb }: Reach,
  imageUrls: string[] = []
): string | undefined {
  if (!bounds) return undefined;
  const [folders, verb] = step.isBuiltIn ? [bounds.readable, 'open'] : [bounds.writable, 'change'];
  const isAllowed = within(folders);
  const stray =
    phasesOf(step.task.type)
      .map((phase) =>
        strayText(step[`args_${phase}`], step.task[`args_schema_${phase}`], {
          folders,
          start: cwd,
          allowsWeb
        })
      )
      .find((text) => text !== undefined) ?? imageUrls.find((url) => !isAllowed(url));
  if (stray === undefined) return undefined;
  return /^\W*https?:/i.test(stray)
    ? `"${stray.slice(0, 300)}" is a web address, which only an administrator may give to a task. Download it into your folder.`
    : `"${stray.slice(0, 300)}" leads outside the folders that you may ${verb}. Use a copy inside them, or have that folder added.`;
}

export function environmentOf({ bounds }: Reach, cacheFolder: string): Record<string, string> {
  return {
    ...taskEnvironment({ mayUseS3: !bounds || bounds.readable.some(isS3) }),
    ...(bounds && { [BOUNDS_VARIABLE]: JSON.stringify(bounds) }),
    FRACTAL_CACHE_DIR: cacheFolder
  };
}

/** Its work goes on while Platework is down. */
export const isOnCluster = ({ resource }: JobPlan): boolean => resource.type === 'slurm';
