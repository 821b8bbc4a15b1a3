import { dirname, resolve } from 'node:path';
import type { RequestEvent } from '@sveltejs/kit';
import { AlertError } from '$lib/client/alert-error';
import { directClient, type Client } from '$lib/client/client';
import type { User } from '$lib/contract/replies';
import { explainFailure, isOutOfSpace } from '$lib/disk/failures';
import { digestOf } from '$lib/disk/listing';
import { isInside, outermost, realPath } from '$lib/disk/real-path';
import { isStoreFolder } from '$lib/disk/store-folder';
import { isNamedAsArchive } from '$lib/text/paths';
import { StoreError } from '$lib/zarr/errors';
import { currentBackend } from './backend';
import { answerByDataService } from './data-service';
import { currentSettings } from './settings';
import { tokenOf } from './sign-in';

/** A screen of tiles is hundreds of requests, so the backend's answer is kept this long. */
const REMEMBER_MS = 3000;

const remembered = new Map<string, Promise<string[]>>();

export const isArchive = (file: string): boolean => isNamedAsArchive(realPath(file));

export function isInStore(file: string): boolean {
  for (let folder = dirname(realPath(file)); ; folder = dirname(folder)) {
    if (isStoreFolder(folder)) return true;
    if (folder === dirname(folder)) return false;
  }
}

/** What one signed-in user may do with files. The backend decides, whichever it is. */
export class FileAccess {
  readonly api: Client;
  /** Tells this sign-in from others, and does not give its token away. */
  readonly owner: string;

  constructor(private readonly token: string) {
    this.api = directClient(currentBackend(), token);
    this.owner = digestOf(token);
  }

  readableFolders(): Promise<string[]> {
    // fractal-server lists a dataset's folder even if its user has since swapped it for a link.
    const folders = this.api
      .viewerPaths()
      .then((all) => (currentSettings().fractal ? outermost(all) : all));
    remembered.set(this.token, folders);
    setTimeout(() => remembered.delete(this.token), REMEMBER_MS).unref();
    return folders;
  }

  async requireSignedIn(): Promise<void> {
    await (remembered.get(this.token) ?? this.readableFolders());
  }

  async requireReadable(path: string): Promise<void> {
    const known = await remembered.get(this.token);
    if ((known && isInside(path, known)) || isInside(path, await this.readableFolders())) return;
    const advice =
      this.token === currentSettings().token
        ? 'Start Platework with --allow and its folder.'
        : 'Ask the administrator to add it to your project folders.';
    const detail = `It is outside the folders that you may open. ${advice}`;
    throw new AlertError({ detail }, 403);
  }

  /** The folders of the datasets in the user's projects, by whether the user may change them. */
  async datasetFolders(): Promise<{ user: User; writable: string[]; readOnly: string[] }> {
    const { api } = this;
    const [user, readable, owned, shared] = await Promise.all([
      api.currentUser(),
      this.readableFolders(),
      api.listProjects(),
      api.listProjects({ is_owner: false })
    ]);
    const [writable, readOnly]: string[][] = [[], []];
    for (const project of [...owned, ...shared]) {
      const ids = { project_id: project.id };
      const mayWrite =
        owned.includes(project) || (await api.getAccess(ids)).permissions.includes('w');
      (mayWrite ? writable : readOnly).push(
        ...(await api.listDatasets(ids)).map(({ zarr_dir }) => zarr_dir)
      );
    }
    return { user, writable: writable.filter((folder) => readable.includes(folder)), readOnly };
  }

  /** A dataset needs write access to its project. Anything else must lie in the user's own folders. */
  async requireWritable(paths: string[]): Promise<void> {
    const { user, writable, readOnly } = await this.datasetFolders();
    const isAllowed = (path: string): boolean =>
      isInside(path, writable) || (isInside(path, user.project_dirs) && !isInside(path, readOnly));
    const refused = paths.find((path) => user.is_guest || !isAllowed(path));
    if (refused)
      throw new AlertError(
        { detail: `You may not change ${refused}. Ask its project's owner for write access.` },
        403
      );
  }
}

/** The file that the rest of a `/data/...` address names. On Windows it starts with a drive. */
export function absolutePath(rest: string): string {
  if (rest.includes('\0')) throw new AlertError({ detail: 'That is not a path.' }, 400);
  return resolve(/^[A-Za-z]:/.test(rest) ? rest : `/${rest}`);
}

/** Answers a request about this machine's files, with failures in the same form as the API's. */
export async function withOwnFiles(
  event: RequestEvent,
  answer: (access: FileAccess) => Promise<Response>
): Promise<Response> {
  const refuse = (status: number, detail: string): Response =>
    Response.json({ detail }, { status });
  const token = tokenOf(event);
  if (!token) return refuse(401, 'Unauthorized');
  try {
    return await answer(new FileAccess(token));
  } catch (error) {
    if (error instanceof AlertError) return Response.json(error.reason, { status: error.status });
    if (error instanceof StoreError) return refuse(422, error.message);
    if (isOutOfSpace(error)) return refuse(507, explainFailure(error));
    const { code, path } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return refuse(404, `${path} does not exist.`);
    if (code === 'EACCES' || code === 'EPERM' || code === 'EROFS') {
      return refuse(
        403,
        `The system refused access to ${path}. Check its permissions, or use a copy.`
      );
    }
    throw error;
  }
}

/** The same, unless a data service stands in for the files. */
export const withFileAccess: typeof withOwnFiles = (event, answer) =>
  withOwnFiles(
    event,
    async (access) => (await answerByDataService(event, String(tokenOf(event)))) ?? answer(access)
  );
