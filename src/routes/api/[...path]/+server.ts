import { currentBackend } from '$lib/server/backend';
import { forward } from '$lib/server/proxy';
import type { RequestHandler } from './$types';

export const trailingSlash = 'ignore';

export const fallback: RequestHandler = (event) => forward(event, currentBackend());
