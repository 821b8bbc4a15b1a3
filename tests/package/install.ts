// Everything is downloaded here, so that the tests themselves talk only to loopback.
import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { scratch } from '../support/platework';
import { projectRoot } from '../support/shared';

const which = (name) =>
  execFileSync('sh', ['-c', `command -v ${name}`], { encoding: 'utf8' }).trim();

export default function install({ provide }) {
  let cleanUp;
  const folder = scratch((remove) => (cleanUp = remove));
  // With only these on the path, an install that needs a compiler or Python fails.
  const tools = join(folder, 'tools');
  mkdirSync(tools);
  for (const name of ['node', 'npm', 'git', 'sh', 'sed', 'basename', 'uname'])
    symlinkSync(which(name), join(tools, name));
  const npm = (cwd, ...args) =>
    execFileSync('npm', [...args, '--no-audit', '--no-fund', '--loglevel=error'], {
      cwd,
      env: { ...process.env, PATH: tools },
      encoding: 'utf8'
    }).trim();

  const tarball = join(
    folder,
    npm(projectRoot, 'pack', '--pack-destination', folder).split('\n').at(-1)
  );
  // A repository of the files as they are now, committed or not.
  const repository = join(folder, 'repository');
  execFileSync('git', ['init', '--quiet', repository]);
  const git = (...args) =>
    execFileSync('git', [
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.org',
      `--git-dir=${repository}/.git`,
      `--work-tree=${projectRoot}`,
      ...args
    ]);
  git('add', '--all');
  git('commit', '--quiet', '--message=Test');
  const sources = {
    tarball,
    git: `git+${pathToFileURL(repository)}`,
    current: `node-${process.platform}-${process.arch}@26`,
    old: `node-${process.platform}-${process.arch}@16`
  };
  for (const [name, source] of Object.entries(sources)) {
    mkdirSync(join(folder, name));
    writeFileSync(join(folder, name, 'package.json'), '{}');
    npm(join(folder, name), 'install', source);
  }
  provide('folder', folder);
  return cleanUp;
}
