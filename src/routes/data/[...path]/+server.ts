import { existsSync } from 'node:fs';
import { absolutePath, isInStore, withFileAccess } from '$lib/server/file-access';
import { fileResponse } from '$lib/server/file-response';
import { saveChannels } from '$lib/server/save-channels';
import type { RequestHandler } from './$types';

export const GET: RequestHandler = (event) =>
  withFileAccess(event, async (access) => {
    const file = absolutePath(event.params.path);
    await access.requireReadable(file);
    if (existsSync(file) && !isInStore(file)) {
      return Response.json(
        { detail: 'Only the files of Zarr stores are served.' },
        { status: 403 }
      );
    }
    return fileResponse(event.request, file);
  });

export const HEAD = GET;

export const PATCH: RequestHandler = (event) =>
  withFileAccess(event, async (access) => {
    const root = absolutePath(event.params.path);
    await access.requireReadable(root);
    await saveChannels(access, root, await event.request.json().catch(() => undefined));
    return new Response(null, { status: 204 });
  });
