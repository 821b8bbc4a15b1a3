import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { MANIFEST_FILE } from '$lib/contract/manifest';
import { slugify } from '$lib/text/names';
import { quoteAll } from '$lib/text/wording';
import { formatJson } from '$lib/zarr/json';
import { version } from '../../package.json';
import { applyRegistration } from './apply-registration';
import { calculateRegistration } from './calculate-registration';
import { convertImages } from './convert-images';
import { correctIllumination } from './correct-illumination';
import { countCells } from './count-cells';
import { detectSpots } from './detect-spots';
import { expandLabels } from './expand-labels';
import { exportOmeTiff } from './export-ome-tiff';
import { findRegistrationConsensus } from './find-registration-consensus';
import { importOmeZarr } from './import-ome-zarr';
import { measureObjects } from './measure-objects';
import { projectAlongZ } from './project-along-z';
import type { Task } from './protocol/declare';
import { executableOf, manifestOf } from './protocol/manifest';
import { repackOmeZarr } from './repack-ome-zarr';
import { segmentByThreshold } from './segment-by-threshold';
import { segmentNuclei } from './segment-nuclei';
import { splitTouchingObjects } from './split-touching-objects';
import { transformIntensities } from './transform-intensities';

export { runExecutable, runUnit } from './protocol/unit';

export const builtInTasks: Task[] = [
  convertImages,
  importOmeZarr,
  correctIllumination,
  projectAlongZ,
  transformIntensities,
  calculateRegistration,
  findRegistrationConsensus,
  applyRegistration,
  segmentNuclei,
  segmentByThreshold,
  splitTouchingObjects,
  detectSpots,
  expandLabels,
  measureObjects,
  countCells,
  repackOmeZarr,
  exportOmeTiff
];

/** Finds a task by its name, or by a form of it that needs no quotes, such as `segment-nuclei`. */
export function findTask(name: string): Task {
  const plain = (text: string): string => slugify(text.replaceAll('-', ' '));
  const task = builtInTasks.find((candidate) => plain(candidate.name) === plain(name));
  if (task) return task;
  const names = quoteAll(builtInTasks.map((candidate) => candidate.name));
  throw new Error(`There is no built-in task "${name}". The tasks are ${names}.`);
}

/** Writes the task package: a manifest, and for each task an executable that imports `bundle`. */
export async function writeTaskPackage(folder: string, bundle: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, MANIFEST_FILE), formatJson(manifestOf(builtInTasks, version)));
  for (const task of builtInTasks) {
    const source = [
      `import { findTask, runExecutable } from ${JSON.stringify(bundle)};`,
      `await runExecutable(findTask(${JSON.stringify(task.name)}));\n`
    ];
    await writeFile(join(folder, executableOf(task)), source.join('\n'));
  }
}
