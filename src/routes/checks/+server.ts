import { withOwnFiles } from '$lib/server/file-access';
import { answerCheck } from '$lib/server/rehearsals';
import type { RequestHandler } from './$types';

export const POST: RequestHandler = (event) =>
  withOwnFiles(event, (access) => answerCheck(access, event.request));
