import { StoreEditor } from '$lib/server/edit-store';
import { absolutePath, withFileAccess } from '$lib/server/file-access';
import { jsonBodyOf } from '$lib/server/json-body';
import type { RequestHandler } from './$types';

export const GET: RequestHandler = (event) =>
  withFileAccess(event, async (access) => {
    const editor = await StoreEditor.open(access, absolutePath(event.params.path));
    return Response.json(await editor.status(), { headers: { 'cache-control': 'no-store' } });
  });

export const POST: RequestHandler = (event) =>
  withFileAccess(event, async (access) => {
    const editor = await StoreEditor.open(access, absolutePath(event.params.path));
    const query = event.url.searchParams;
    const body = (): Promise<unknown> => jsonBodyOf(event.request);
    const actions = new Map<string | null, () => Promise<unknown>>([
      ['preview', async () => editor.preview(await body())],
      ['save', async () => editor.save(await body(), query.get('fingerprint'))],
      ['undo', () => editor.undo(query.get('id'))],
      ['finish', () => editor.recover('finish')],
      ['roll-back', () => editor.recover('rollBack')]
    ]);
    const action = actions.get(query.get('action'));
    const detail = `"action" must be one of ${[...actions.keys()].join(', ')}.`;
    if (!action) return Response.json({ detail }, { status: 422 });
    const answer = await action();
    return answer ? Response.json(answer) : new Response(null, { status: 204 });
  });
