import { absolutePath, withFileAccess } from '$lib/server/file-access';
import { listFolder, listStartingFolders } from '$lib/server/folder-listing';
import type { RequestHandler } from './$types';

export const GET: RequestHandler = (event) =>
  withFileAccess(event, async (access) => {
    const path = event.url.searchParams.get('path');
    const withFiles = event.url.searchParams.get('files') === 'true';
    return Response.json(
      await (path ? listFolder(access, absolutePath(path), withFiles) : listStartingFolders(access))
    );
  });
