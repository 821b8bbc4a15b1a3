import { execFile } from 'node:child_process';
import pLimit from 'p-limit';
import { AlertError } from '$lib/client/alert-error';
import type { SourceQuery, SourceSummary } from '$lib/contract/source-summary';
import { BOUNDS_VARIABLE } from '$lib/contract/task-protocol';
import { resolveLocation } from '$lib/disk/locations';
import { outermost } from '$lib/disk/real-path';
import { splitSlices } from '$lib/ngff/slices';
import { reasonOf } from '$lib/zarr/errors';
import { helperEnvironment } from '../../engine/environment';
import type { FileAccess } from './file-access';
import { builtScript, currentSettings } from './settings';

const PATIENCE_MS = 10 * 60_000;
const MOST_BYTES = 2 ** 28;
const inTurn = pLimit(2);

function refuse(detail: string): never {
  throw new AlertError({ detail }, 422);
}

/** In a process of its own, since a large source takes seconds to parse, and a damaged one may take all memory. */
function runInfo(flags: string[], readable: string[], signal: AbortSignal): Promise<string> {
  const { home } = currentSettings();
  const command = [builtScript('platework'), 'info', '--json', '--quick', '--home', home];
  const options = {
    env: { ...helperEnvironment(), [BOUNDS_VARIABLE]: JSON.stringify({ readable, writable: [] }) },
    signal,
    timeout: PATIENCE_MS,
    maxBuffer: MOST_BYTES
  };
  return new Promise((resolve) =>
    execFile(process.execPath, [...command, ...flags], options, (error, output) =>
      resolve(error && error.code !== 1 ? '' : output)
    )
  );
}

function locationOf({ path, pattern = '' }: SourceQuery): string {
  if (!path.trim() || (path + pattern).includes('\0')) refuse('That is not a path.');
  try {
    return resolveLocation(path);
  } catch (error) {
    refuse(reasonOf(error));
  }
}

export async function describeSource(
  access: FileAccess,
  query: SourceQuery,
  signal: AbortSignal
): Promise<SourceSummary> {
  const location = locationOf(query);
  await access.requireReadable(splitSlices(location).path);
  const flags = [
    ...(query.pattern ? [`--pattern=${query.pattern}`] : []),
    ...(query.projections ? ['--projections'] : [])
  ];
  const readable = outermost(await access.readableFolders());
  const output = await inTurn(() => runInfo([...flags, '--', location], readable, signal));
  if (!output)
    refuse(
      `Looking at ${location} took too long, or too much memory. Run "platework info" on it to see why.`
    );
  const answer: SourceSummary | { error: string } = JSON.parse(output);
  if ('error' in answer) refuse(answer.error);
  // It may have been found above the path, or below it through a link.
  await access.requireReadable(splitSlices(answer.path).path);
  return answer;
}
