import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { projectRoot } from '../support/shared';
import { until } from '../support/site';

export { until };

/** A path in the environment that `npm run test:peers` has prepared. */
export const prepared = (...parts) => join(projectRoot, '.cache/fractal', ...parts);

export const run = (program, args, options) =>
  promisify(execFile)(program, args, options).then(({ stdout }) => stdout);

export async function listen(answer) {
  const server = createServer(answer);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return {
    port,
    origin: `http://127.0.0.1:${port}`,
    close: () => server.close().closeAllConnections()
  };
}

/** Starts a server, waits until `isReady` resolves, and gives a function that stops it. */
export async function serve(program, args, options, isReady) {
  const child = spawn(program, args, options);
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => (output = (output + text).slice(-4000)));
  const exited = once(child, 'exit');
  const stop = () => (child.kill('SIGINT'), exited);
  await until(() => {
    if (child.exitCode !== null) throw new Error(`${program} did not start:\n${output}`);
    return isReady().then(
      () => true,
      () => false
    );
  }).catch((error) => stop().then(() => Promise.reject(error)));
  return stop;
}
