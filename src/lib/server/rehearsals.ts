import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { z } from 'zod';
import { AlertError } from '$lib/client/alert-error';
import { BUILT_IN_PACKAGE } from '$lib/contract/manifest';
import {
  checkRequest,
  previewRequest,
  type CheckReport,
  type ErrandEvent,
  type Rehearsal,
  type RehearsedStep
} from '$lib/contract/rehearsal';
import type { Reach } from '$lib/contract/task-protocol';
import { isInside } from '$lib/disk/real-path';
import { removeAbandoned, removeFolder } from '$lib/disk/staging';
import { reachWithin } from '../../engine/accounts/folders';
import { helperEnvironment } from '../../engine/environment';
import type { FileAccess } from './file-access';
import { fileResponse } from './file-response';
import { Helpers } from './helpers';
import { jsonBodyOf } from './json-body';
import { builtScript, currentSettings } from './settings';

const SCRATCH_PREFIX = 'previews-';
const USUAL_MEGABYTES = 2048;

/** Each move of a slider asks for the same tasks. */
const tasks = new LRUCache<string, Pick<RehearsedStep, 'task' | 'isBuiltIn'>>({
  max: 200,
  ttl: 10_000
});

let running: { helpers: Helpers; scratch: string } | undefined;

/** Scratch space goes when the server stops or, if it was killed, when the next one first needs any. */
function start(): NonNullable<typeof running> {
  const { home, closers } = currentSettings();
  const cache = join(home, 'cache');
  mkdirSync(cache, { recursive: true });
  removeAbandoned(cache, SCRATCH_PREFIX);
  const scratch = join(cache, SCRATCH_PREFIX + process.pid);
  removeFolder(scratch);
  const helpers = new Helpers(builtScript('rehearsal'), {
    ...helperEnvironment(),
    FRACTAL_CACHE_DIR: cache
  });
  closers.push(() => helpers.close().then(() => removeFolder(scratch)));
  return { helpers, scratch };
}

async function parsed<T>(access: FileAccess, schema: z.ZodType<T>, request: Request): Promise<T> {
  await access.requireSignedIn();
  const { data, error } = schema.safeParse(await jsonBodyOf(request));
  if (data) return data;
  throw new AlertError(
    {
      detail: error?.issues.map(({ path, message }) => ({ loc: ['body', ...path], msg: message }))
    },
    422
  );
}

/** The backend says what the tasks and images are, and so whether the user may have them. */
async function resolve(
  access: FileAccess,
  { project_id, dataset_id, steps, first }: z.infer<typeof checkRequest>
): Promise<Rehearsal> {
  const { api, owner } = access;
  async function taskOf(task_id: number): Promise<Pick<RehearsedStep, 'task' | 'isBuiltIn'>> {
    const known = tasks.get(`${owner} ${task_id}`);
    if (known) return known;
    const task = await api.getTask({ task_id });
    const { pkg_name } = await api.getTaskGroup({ group_id: task.taskgroupv2_id });
    const found = { task, isBuiltIn: pkg_name === BUILT_IN_PACKAGE };
    tasks.set(`${owner} ${task_id}`, found);
    return found;
  }
  const [{ zarr_dir }, { items }, readable, resolved] = await Promise.all([
    api.getDataset({ project_id, dataset_id }),
    api.queryImages({ project_id, dataset_id, body: {} }),
    access.readableFolders(),
    Promise.all(
      steps.map(async ({ task_id, ...step }) => ({ ...step, ...(await taskOf(task_id)) }))
    )
  ]);
  return {
    steps: resolved,
    first,
    images: items,
    zarrDir: zarr_dir,
    readable,
    isRemote: !!currentSettings().fractal
  };
}

export async function answerCheck(access: FileAccess, request: Request): Promise<Response> {
  const check = await resolve(access, await parsed(access, checkRequest, request));
  let answer: CheckReport | { detail: string } = { detail: 'The check was called off.' };
  const hear = (event: ErrandEvent): void => {
    if ('report' in event) answer = event.report;
    if ('failure' in event) answer = { detail: event.failure.message };
  };
  await (running ??= start()).helpers.run({ check }, hear, request.signal);
  return Response.json(answer, { status: 'detail' in answer ? 422 : 200 });
}

/** A package's task is a program like any job's, so it takes the same right to run it. */
async function reachOfPackages(
  access: FileAccess,
  { project_id }: { project_id: number },
  { readable = [] }: Rehearsal
): Promise<Reach> {
  const [{ permissions }, { user, writable }] = await Promise.all([
    access.api.getAccess({ project_id }),
    access.datasetFolders()
  ]);
  if (!permissions.includes('x') || user.is_guest)
    throw new AlertError(
      {
        detail:
          "Previewing a package's task runs it, which you may not do in this project. Ask its owner for more."
      },
      403
    );
  return reachWithin(
    user,
    { readable, writable: [...user.project_dirs, ...writable] },
    currentSettings().home
  );
}

/** A line of JSON for each event. Closing the connection cancels the preview. */
export async function answerPreview(access: FileAccess, request: Request): Promise<Response> {
  const { place, runs_packages, ...asked } = await parsed(access, previewRequest, request);
  const { helpers, scratch: folder } = (running ??= start());
  const bytes = (Number(process.env.PLATEWORK_PREVIEW_MB) || USUAL_MEGABYTES) * 2 ** 20;
  const rehearsal = await resolve(access, asked);
  const preview = {
    ...rehearsal,
    place,
    packageReach: runs_packages ? await reachOfPackages(access, asked, rehearsal) : undefined,
    scratch: { folder, owner: access.owner, bytes }
  };
  const stopper = new AbortController();
  const body = new ReadableStream<Uint8Array>({
    start(stream) {
      const write = (text: string): void =>
        void (stopper.signal.aborted || stream.enqueue(new TextEncoder().encode(text)));
      // The headers go with the first bytes, and only then is a closed connection noticed.
      write('\n');
      void helpers
        .run({ preview }, (event) => write(`${JSON.stringify(event)}\n`), stopper.signal)
        .then(() => stopper.signal.aborted || stream.close());
    },
    cancel: () => stopper.abort()
  });
  return new Response(body, {
    headers: {
      'content-type': 'application/x-ndjson',
      'cache-control': 'no-store',
      'x-accel-buffering': 'no'
    }
  });
}

/** A file of one of the user's own previews. */
export async function previewFile(
  access: FileAccess,
  request: Request,
  path: string
): Promise<Response> {
  await access.requireSignedIn();
  const [key] = path.split('/');
  const folder =
    running && key.startsWith(`${access.owner}-`) ? join(running.scratch, key) : undefined;
  const file = folder && !path.includes('\0') && join(folder, '..', path);
  if (!folder || !file || !isInside(file, [folder]))
    throw new AlertError({ detail: 'There is no such preview.' }, 404);
  return fileResponse(request, file);
}
