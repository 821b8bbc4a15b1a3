// Installs the real Python tools into environments of their own, and runs the checks against them.
// Everything is downloaded here, so that the tests themselves talk only to loopback.
import { prepare, run } from '../support/python.js';

/** What the tests install as task packages, and what fractal-server puts into each environment. */
const WHEELS = ['fractal-tasks-core==2.0.2', 'pip', 'setuptools'];

const [only, ...flags] = process.argv.slice(2);
if (only !== 'fractal')
  run(
    prepare('peers', 11),
    '-m',
    'pytest',
    '-rs',
    '-p',
    'no:cacheprovider',
    'tests/peers',
    ...flags
  );
if (only !== 'formats') {
  prepare('fractal', 12, WHEELS);
  run(
    process.execPath,
    'node_modules/playwright/cli.js',
    'test',
    '--config',
    'tests/fractal',
    ...flags
  );
}
