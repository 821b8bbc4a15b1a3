import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const PIP = ['--quiet', '--disable-pip-version-check'];

export function run(command, ...args) {
  // Installs compile nothing, as few modules are ever imported. Python must keep those that it compiles.
  const env = { ...process.env, PLATEWORK_NODE: process.execPath, PYTHONDONTWRITEBYTECODE: '' };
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

const pythonIn = (folder) =>
  join(folder, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');

/** Installs `tests/NAME/requirements.txt` into an environment of its own, and gives its Python. */
export function prepare(name, leastMinor, wheels = [], folder = `.cache/${name}`) {
  const requirements = `tests/${name}/requirements.txt`;
  const python = pythonIn(folder);
  const [stamp, wanted] = [
    join(folder, 'installed.txt'),
    readFileSync(requirements, 'utf8') + wheels
  ];
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return python;
  run(findPython(leastMinor), '-m', 'venv', '--clear', folder);
  run(python, '-m', 'pip', 'install', ...PIP, '--no-compile', '-r', requirements);
  if (wheels.length > 0)
    run(python, '-m', 'pip', 'wheel', ...PIP, '--wheel-dir', join(folder, 'wheels'), ...wheels);
  writeFileSync(stamp, wanted);
  return python;
}

/** Compiles all that an environment holds, so that no benchmark counts that time against its tools. */
export function compiled(python) {
  const compile = 'import compileall, sys; compileall.compile_dir(sys.prefix, quiet=2, workers=0)';
  run(python, '-W', 'ignore', '-c', compile);
  return python;
}

const TASKS_CORE = 'fractal-tasks-core==2.0.2';

/** With the wheels of what the tests install as a task package, and of what fractal-server puts into each environment. */
export const prepareFractal = () => prepare('fractal', 12, [TASKS_CORE, 'pip', 'setuptools']);

/** It needs an older ngio than the other checks use, and so an environment of its own. */
export function prepareTasksCore() {
  const [fractal, python] = [prepareFractal(), pythonIn('.cache/core')];
  const uv = (...args) => run(fractal, '-m', 'uv', '--quiet', '--offline', '--no-config', ...args);
  if (!existsSync(python)) uv('venv', '--python', fractal, '.cache/core');
  uv(
    'pip',
    'install',
    '--python',
    python,
    '--no-index',
    '--find-links',
    '.cache/fractal/wheels',
    TASKS_CORE,
    'pytest'
  );
  return python;
}
