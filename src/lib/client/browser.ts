import type { FolderListing } from '../contract/folders';
import type {
  CheckReport,
  CheckRequest,
  PreviewEvent,
  PreviewRequest
} from '../contract/rehearsal';
import type { Site } from '../contract/site';
import type { SourceQuery, SourceSummary } from '../contract/source-summary';
import { AlertError } from './alert-error';
import { createClient } from './client';
import { dataAddress } from './data-address';
import { session } from './session.svelte';

/** Browsers finish a request this small even when its page closes, so a last edit is not lost. */
const KEEPALIVE_CHARACTERS = 15_000;

async function send(address: string, init: RequestInit = {}): Promise<Response> {
  const keepalive = init.method === 'PATCH' && String(init.body).length < KEEPALIVE_CHARACTERS;
  const response = await fetch(address, { ...init, keepalive }).catch(() => {
    throw new AlertError(
      'Platework is not answering. Check that it is still running, then try again.'
    );
  });
  if ((response.ok && address.startsWith('/api/')) || response.status === 401)
    session.hasExpired = !response.ok;
  if (response.status === 401)
    throw new AlertError('You are signed out. Sign in again, and nothing is lost.', 401);
  if (!response.ok) throw await AlertError.fromResponse(response);
  return response;
}

/** The API, through the proxy. */
export const api = createClient((path, init) =>
  send(path.startsWith('/api/') ? path : `/api${path}`, init)
);

/** Asks about a store's edits or, with an action in `query`, acts on them. */
export async function callEdits<Answer>(
  storePath: string,
  query?: Record<string, string>,
  body?: object
): Promise<Answer> {
  const headers = { 'content-type': 'application/json' };
  const response = await send(
    `${dataAddress(storePath, 'edits')}?${new URLSearchParams(query)}`,
    query && { method: 'POST', headers, body: JSON.stringify(body) }
  );
  return response.status === 204 ? (undefined as Answer) : response.json();
}

export async function listFolder(path: string | null, withFiles = false): Promise<FolderListing> {
  return (
    await send(`/folders?${new URLSearchParams(path ? { path, files: String(withFiles) } : {})}`)
  ).json();
}

export async function describeSource({
  path,
  pattern = '',
  projections
}: SourceQuery): Promise<SourceSummary> {
  return (
    await send(
      `/sources?${new URLSearchParams({ path, pattern, projections: String(!!projections) })}`
    )
  ).json();
}

export async function readSite(): Promise<Site> {
  return (await send('/site')).json();
}

const post = (address: string, body: object, signal: AbortSignal): Promise<Response> =>
  send(address, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
    signal
  });

export const checkSteps = async (
  request: CheckRequest,
  signal: AbortSignal
): Promise<CheckReport> => (await post('/checks', request, signal)).json();

export async function streamPreview(
  request: PreviewRequest,
  hear: (event: PreviewEvent) => void,
  signal: AbortSignal
): Promise<void> {
  const reader = (await post('/previews', request, signal)).body
    ?.pipeThrough(new TextDecoderStream())
    .getReader();
  for (let rest = '', part; (part = (await reader?.read())?.value) !== undefined;) {
    const lines = (rest + part).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines) if (line) hear(JSON.parse(line));
  }
}
