import { describeSource } from '$lib/server/describe-source';
import { withFileAccess } from '$lib/server/file-access';
import type { RequestHandler } from './$types';

export const GET: RequestHandler = (event) =>
  withFileAccess(event, async (access) => {
    const { path = '', pattern, projections } = Object.fromEntries(event.url.searchParams);
    const query = { path, pattern, projections: projections === 'true' };
    return Response.json(await describeSource(access, query, event.request.signal));
  });
