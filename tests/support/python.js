import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const PIP = ['--quiet', '--disable-pip-version-check'];

export function run(command, ...args) {
  const env = { ...process.env, PLATEWORK_NODE: process.execPath };
  const { status, error } = spawnSync(command, args, { stdio: 'inherit', env });
  if (error) console.error(`${command} could not be started.`);
  if (status !== 0) process.exit(status ?? 1);
}

function findPython(leastMinor) {
  const pyenv = join(process.env.PYENV_ROOT ?? join(homedir(), '.pyenv'), 'versions');
  const managed = existsSync(pyenv)
    ? readdirSync(pyenv).map((name) => join(pyenv, name, 'bin/python'))
    : [];
  const check = `import sys; sys.exit(sys.version_info < (3, ${leastMinor}))`;
  const found = [process.env.PYTHON, 'python3', 'python3.13', 'python3.12', ...managed].find(
    (candidate) => candidate && spawnSync(candidate, ['-c', check]).status === 0
  );
  if (found) return found;
  console.error(`Python 3.${leastMinor} or later was not found. Set PYTHON to its path.`);
  process.exit(1);
}

/** Installs `tests/NAME/requirements.txt` into an environment of its own, and gives its Python. */
export function prepare(name, leastMinor, wheels = [], folder = `.cache/${name}`) {
  const requirements = `tests/${name}/requirements.txt`;
  const python = join(folder, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
  const [stamp, wanted] = [
    join(folder, 'installed.txt'),
    readFileSync(requirements, 'utf8') + wheels
  ];
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return python;
  run(findPython(leastMinor), '-m', 'venv', '--clear', folder);
  run(python, '-m', 'pip', 'install', ...PIP, '-r', requirements);
  if (wheels.length > 0)
    run(python, '-m', 'pip', 'wheel', ...PIP, '--wheel-dir', join(folder, 'wheels'), ...wheels);
  writeFileSync(stamp, wanted);
  return python;
}
