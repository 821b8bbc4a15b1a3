// Installs the real Python tools into environments of their own, and runs the checks against them.
// Everything is downloaded here, so that the tests themselves talk only to loopback.
import { prepare, prepareTasksCore, run } from '../support/python.js';

const PYTEST = ['-m', 'pytest', '-rs', '-p', 'no:cacheprovider'];

const [only, ...flags] = process.argv.slice(2);
const isWanted = (part) => !only || only === part;
if (isWanted('formats'))
  run(prepare('peers', 11), ...PYTEST, 'tests/peers', '--ignore', 'tests/peers/core', ...flags);
if (isWanted('core')) run(prepareTasksCore(), ...PYTEST, 'tests/peers/core', ...flags);
if (isWanted('fractal')) {
  // It prepares fractal-server's environment too.
  prepareTasksCore();
  run(
    process.execPath,
    'node_modules/playwright/cli.js',
    'test',
    '--config',
    'tests/fractal',
    ...flags
  );
}
