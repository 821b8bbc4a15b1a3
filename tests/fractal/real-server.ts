import { execFileSync } from 'node:child_process';
import { chownSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createClient } from '../../src/lib/client/client';
import { scratch } from '../support/platework';
import { claimPort } from '../support/ports';
import { projectRoot } from '../support/shared';
import { PASSWORD } from '../support/site';
import { listen, prepared, run, serve } from './programs';

export { PASSWORD };
const ADMIN = 'admin@example.org';
const DEBIAN_POSTGRES = '/usr/lib/postgresql';

async function startPostgres(folder) {
  const bin = existsSync(DEBIAN_POSTGRES)
    ? join(DEBIAN_POSTGRES, readdirSync(DEBIAN_POSTGRES).at(-1), 'bin')
    : '';
  // PostgreSQL refuses to run as root.
  const [uid, gid] = ['-u', '-g'].map((flag) =>
    process.getuid() === 0 ? Number(execFileSync('id', [flag, 'nobody'])) : undefined
  );
  if (uid) chownSync(folder, uid, gid);
  const [options, port] = [{ uid, gid, cwd: folder }, String(await claimPort())];
  await run(
    join(bin, 'initdb'),
    ['-D', 'data', '-U', 'fractal', '-A', 'trust', '-E', 'UTF8', '--no-sync'],
    options
  );
  const flags = ['-D', 'data', '-h', '127.0.0.1', '-p', port, '-k', '', '-F'];
  const stop = await serve(join(bin, 'postgres'), flags, options, () =>
    run(join(bin, 'pg_isready'), ['-h', '127.0.0.1', '-p', port])
  );
  return { port, stop };
}

/** The least of an OpenID provider. It signs in whoever `provider.email` names. */
async function startProvider() {
  const provider = await listen(({ url }, response) => {
    const { pathname, searchParams } = new URL(url, provider.origin);
    if (pathname === '/authorize') {
      const back = new URLSearchParams({ code: 'granted', state: searchParams.get('state') });
      return response
        .writeHead(302, { location: `${searchParams.get('redirect_uri')}?${back}` })
        .end();
    }
    const replies = {
      '/configuration': {
        authorization_endpoint: `${provider.origin}/authorize`,
        token_endpoint: `${provider.origin}/token`,
        userinfo_endpoint: `${provider.origin}/user`
      },
      '/token': { access_token: 'of the provider', token_type: 'bearer', expires_in: 600 },
      '/user': { sub: provider.email, email: provider.email }
    };
    response
      .writeHead(200, { 'content-type': 'application/json' })
      .end(JSON.stringify(replies[pathname]));
  });
  return provider;
}

export const sender =
  (origin, token) =>
  (path, { headers, ...init } = {}) =>
    fetch(origin + path, { ...init, headers: { authorization: `Bearer ${token}`, ...headers } });

/** fractal-server on its own PostgreSQL, with Platework's tasks collected into it. */
export async function startFractal(index, afterwards) {
  const [folder, postgres, provider] = [
    scratch(afterwards),
    await startPostgres(scratch(afterwards)),
    await startProvider()
  ];
  afterwards(postgres.stop);
  afterwards(provider.close);
  const [port, frontPort] = [await claimPort(), await claimPort()];
  const origin = `http://127.0.0.1:${port}`;
  const env = {
    ...process.env,
    // The test runner sets it. Beside NO_COLOR, Node warns, and Fractal finds that word in each log.
    FORCE_COLOR: undefined,
    ...index.env,
    JWT_SECRET_KEY: 'a secret that is long enough for HS256',
    JWT_EXPIRE_SECONDS: '3600',
    POSTGRES_DB: 'postgres',
    POSTGRES_USER: 'fractal',
    POSTGRES_HOST: '127.0.0.1',
    POSTGRES_PORT: postgres.port,
    FRACTAL_DEFAULT_GROUP_NAME: 'All',
    OAUTH_CLIENT_NAME: 'campus',
    OAUTH_CLIENT_ID: 'platework',
    OAUTH_CLIENT_SECRET: 'secret',
    OAUTH_OIDC_CONFIG_ENDPOINT: `${provider.origin}/configuration`,
    OAUTH_REDIRECT_URL: `http://127.0.0.1:${frontPort}/auth/login/oauth2`
  };
  const [fractalctl, options] = [prepared('bin/fractalctl'), { env, cwd: folder }];
  await run(fractalctl, ['set-db'], options);
  const admin = ['--admin-email', ADMIN, '--admin-pwd', PASSWORD, '--admin-project-dir', folder];
  await run(
    fractalctl,
    ['init-db-data', '--resource', 'default', '--profile', 'default', ...admin],
    options
  );
  afterwards(
    await serve(fractalctl, ['start', '--host', '127.0.0.1', '--port', String(port)], options, () =>
      fetch(`${origin}/api/alive/`)
    )
  );

  async function signIn(username) {
    const { access_token: token } = await createClient(sender(origin, '')).signIn({
      body: { username, password: PASSWORD }
    });
    const send = sender(origin, token);
    async function call(method, path, body) {
      const reply = await send(path, {
        method,
        body: JSON.stringify(body),
        headers: { 'content-type': 'application/json' }
      });
      if (!reply.ok) throw new Error(`${method} ${path}: ${reply.status} ${await reply.text()}`);
      return reply.json().catch(() => undefined);
    }
    return { email: username, token, send, call, api: createClient(send) };
  }

  const root = await signIn(ADMIN);
  const tasks = join(projectRoot, 'dist/tasks');
  const manifest = join(tasks, '__FRACTAL_MANIFEST__.json');
  const { version } = JSON.parse(readFileSync(manifest, 'utf8')).platework;
  // The command that docs/fractal.md gives.
  const collect = ['task', 'collect-custom', 'platework', process.execPath, manifest];
  const signedIn = ['--user', ADMIN, `--password=${PASSWORD}`];
  await run(
    prepared('bin/fractal'),
    [...signedIn, ...collect, '--package-root', tasks, '--version', version],
    {
      cwd: folder,
      env: { ...env, FRACTAL_SERVER: origin, FRACTAL_CACHE_PATH: join(folder, 'cache') }
    }
  );

  let users = 0;
  async function newUser(project_dirs, more) {
    for (const dir of project_dirs) mkdirSync(dir, { recursive: true });
    const email = `user${++users}@example.org`;
    const { id } = await root.call('POST', '/auth/register/', {
      email,
      password: PASSWORD,
      project_dirs
    });
    await root.call('PATCH', `/auth/users/${id}/`, { is_verified: true, profile_id: 1, ...more });
    return signIn(email);
  }
  return { origin, frontPort, provider, newUser, admin: root };
}
