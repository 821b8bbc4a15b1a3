import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { projectRoot } from './shared';

const COMMAND = join(projectRoot, 'dist/node/platework.js');

/** A temporary folder. `afterwards` is the test runner's hook for cleaning up. */
export function scratch(afterwards) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'platework-test-')));
  afterwards(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** `program` is an installed command, to run in place of this checkout's. */
export function spawnPlatework(args, env = {}, program = undefined) {
  const environment = { ...process.env, PLATEWORK_TOKEN: '', FRACTAL_SERVER_HOST: '', ...env };
  if (program) return spawn(program, args, { cwd: tmpdir(), env: environment });
  return spawn(process.execPath, [COMMAND, ...args], { cwd: projectRoot, env: environment });
}

/** Runs the built command to its end. */
export function platework(...args) {
  return new Promise((resolve) =>
    execFile(process.execPath, [COMMAND, ...args], { cwd: projectRoot }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr })
    )
  );
}

/** Starts the built server on a loopback port, and reads the link that it prints. */
export async function startServer({
  home,
  allow = [],
  port = 0,
  env,
  token: given,
  program,
  command = ['serve']
}) {
  const flags = ['--port', String(port), '--home', home, '--no-open'];
  const child = spawnPlatework(
    [...command, ...flags, ...allow.flatMap((dir) => ['--allow', dir])],
    env,
    program
  );
  let output = '';
  child.stderr.on('data', (text) => (output += text));
  const exited = once(child, 'exit');
  const link = await new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => {
      const printed = /http:\/\/\S+(?=\n)/.exec((output += text));
      if (printed) resolve(printed[0]);
    });
    exited.then(() => reject(new Error(`The server did not start:\n${output}`)));
  });
  const { origin, searchParams } = new URL(link);
  const token = given ?? searchParams.get('token');
  return {
    link: given ? `${origin}/?token=${given}` : link,
    origin,
    token,
    port: Number(new URL(link).port),
    fetch: (path, { headers, ...init } = {}) =>
      fetch(origin + path, { ...init, headers: { authorization: `Bearer ${token}`, ...headers } }),
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      await exited;
    }
  };
}
