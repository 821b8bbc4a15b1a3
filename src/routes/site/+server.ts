import { AlertError } from '$lib/client/alert-error';
import { directClient } from '$lib/client/client';
import { judgeVersion, type Site } from '$lib/contract/site';
import { currentBackend } from '$lib/server/backend';
import { currentSettings } from '$lib/server/settings';
import type { RequestHandler } from './$types';

async function judgeBackend(address: string | undefined): Promise<Site> {
  try {
    const { version } = await directClient(currentBackend(), '').alive();
    if (typeof version === 'string') return judgeVersion(version);
  } catch (error) {
    if (error instanceof AlertError && error.mayPass && error.status !== 401)
      return { problem: error.message };
  }
  return {
    problem: `${address} does not answer as a Fractal server does. Check FRACTAL_SERVER_HOST.`
  };
}

export const GET: RequestHandler = async () => {
  const { fractal } = currentSettings();
  const site: Site = { oauth: fractal?.oauthClient, ...(await judgeBackend(fractal?.server)) };
  return Response.json(site, { headers: { 'cache-control': 'no-store' } });
};
