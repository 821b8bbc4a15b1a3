import { withOwnFiles } from '$lib/server/file-access';
import { answerPreview, previewFile } from '$lib/server/rehearsals';
import type { RequestHandler } from './$types';

export const POST: RequestHandler = (event) =>
  withOwnFiles(event, (access) => answerPreview(access, event.request));

export const GET: RequestHandler = (event) =>
  withOwnFiles(event, (access) => previewFile(access, event.request, event.params.path));
