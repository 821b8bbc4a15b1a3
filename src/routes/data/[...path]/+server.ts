import { existsSync } from 'node:fs';
import { isStoreFolder } from '$lib/disk/store-folder';
import { batchResponse } from '$lib/server/batch-read';
import { StoreEditor } from '$lib/server/edit-store';
import { absolutePath, isArchive, isInStore, withFileAccess } from '$lib/server/file-access';
import { fileResponse } from '$lib/server/file-response';
import { jsonBodyOf } from '$lib/server/json-body';
import { s3LocationIn, s3Response } from '$lib/server/s3-response';
import type { RequestHandler } from './$types';

const refuseOtherFiles = (): Response =>
  Response.json({ detail: 'Only Zarr stores and their archives are served.' }, { status: 403 });

export const GET: RequestHandler = (event) =>
  withFileAccess(event, async (access) => {
    const object = s3LocationIn(event.params.path);
    const file = object ?? absolutePath(event.params.path);
    await access.requireReadable(file);
    if (object) return s3Response(event.request, object);
    if (existsSync(file) && !isInStore(file) && !isArchive(file)) return refuseOtherFiles();
    return fileResponse(event.request, file);
  });

export const HEAD = GET;

export const POST: RequestHandler = (event) =>
  withFileAccess(event, async (access) => {
    const root = absolutePath(event.params.path);
    await access.requireReadable(root);
    if (!isStoreFolder(root)) return refuseOtherFiles();
    return batchResponse(root, await jsonBodyOf(event.request));
  });

export const PATCH: RequestHandler = (event) =>
  withFileAccess(event, async (access) => {
    const editor = await StoreEditor.open(access, absolutePath(event.params.path));
    await editor.save(await jsonBodyOf(event.request));
    return new Response(null, { status: 204 });
  });
