// Installs the real Python tools into an environment of their own, and runs the checks against them.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const ENVIRONMENT = '.cache/peers';
const REQUIREMENTS = 'tests/peers/requirements.txt';
const python = join(
  ENVIRONMENT,
  process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python'
);
const stamp = join(ENVIRONMENT, 'installed.txt');

function run(command, ...args) {
  const env = { ...process.env, PLATEWORK_NODE: process.execPath };
  const { status, error } = spawnSync(command, args, { stdio: 'inherit', env });
  if (error) console.error(`${command} could not be started. Set PYTHON to Python 3.11 or later.`);
  if (status !== 0) process.exit(status ?? 1);
}

const wanted = readFileSync(REQUIREMENTS, 'utf8');
if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  run(process.env.PYTHON ?? 'python3', '-m', 'venv', '--clear', ENVIRONMENT);
  run(python, '-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', REQUIREMENTS);
  writeFileSync(stamp, wanted);
}
run(
  python,
  '-m',
  'pytest',
  '-rs',
  '-p',
  'no:cacheprovider',
  'tests/peers',
  ...process.argv.slice(2)
);
