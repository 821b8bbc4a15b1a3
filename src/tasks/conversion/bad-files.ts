import { countOf } from '$lib/text/wording';

export const SKIP_TITLE = 'Go on without missing or damaged files';

/** Each fault starts with its file, and the folder that they share is said once. The advice comes first, since a long list is cut short on screen. */
function listOf(faults: string[], advice: string): string {
  if (faults.length === 1) return `${faults[0]} ${advice}`;
  let folder = faults[0];
  do folder = folder.replace(/[^\\/]*[\\/]?$/, '');
  while (!faults.every((fault) => fault.startsWith(folder)));
  const place = folder.length > 1 ? ` in ${folder.slice(0, -1)}` : '';
  const names = faults.map((fault) => (place ? fault.slice(folder.length) : fault));
  return `${countOf(faults.length, 'file')}${place} are missing or damaged. ${advice} The files: ${names.join(' ')}`;
}

export const describeBadFiles = (faults: string[]): string =>
  listOf(
    faults,
    `Copy ${faults.length === 1 ? 'it' : 'them'} again from the microscope, or switch on "${SKIP_TITLE}" (skip_bad_files).`
  );

export const describeSkipped = (faults: string[]): string =>
  listOf(faults, 'What could not be read is left black.');
