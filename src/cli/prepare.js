// Installs and builds whatever is out of date, so that `npm start` and `npm test` need no other step.
// It is plain JavaScript with no dependencies, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { requireNode } from './node-version.js';
import { noticesFor } from './notices.js';

const SETTINGS = ['package.json', 'package-lock.json', 'svelte.config.js', 'vite.config.ts'];
const INSTALL_STAMP = 'node_modules/.platework-installed';
const BUILD_STAMP = 'dist/.built';

/** @param {string[]} files */
function digest(files) {
  const hash = createHash('sha256');
  for (const file of files.filter(existsSync)) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

/** @param {string} stamp @param {string} expected */
function isCurrent(stamp, expected) {
  return existsSync(stamp) && readFileSync(stamp, 'utf8') === expected;
}

/** Runs a script with Node, and shows its output only if it fails. @param {string[]} args */
function runNode(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  if (status === 0) return;
  console.error(stdout, stderr);
  process.exit(status ?? 1);
}

function install() {
  const lock = digest(['package-lock.json']);
  if (isCurrent(INSTALL_STAMP, lock)) return;
  // npm runs `prepare` straight after an install of its own.
  if (process.env.npm_lifecycle_event !== 'prepare') {
    console.log('Installing Platework. This takes a minute, once.');
    runNode(
      String(process.env.npm_execpath),
      'ci',
      '--include=dev',
      '--ignore-scripts',
      '--no-audit'
    );
  }
  writeFileSync(INSTALL_STAMP, lock);
}

async function build() {
  const sources = ['src', 'static']
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true }).map((name) => join(folder, String(name)))
    )
    .filter((file) => statSync(file).isFile() && !file.endsWith('.test.ts'));
  const state = digest([...SETTINGS, ...sources.sort()]);
  if (isCurrent(BUILD_STAMP, state)) return;
  console.log('Building Platework. This takes about half a minute.');
  const vite = 'node_modules/vite/bin/vite.js';
  runNode('node_modules/@sveltejs/kit/svelte-kit.js', 'sync');
  runNode(vite, 'build');
  runNode(vite, 'build', '--mode', 'command');
  chmodSync('dist/node/platework.js', 0o755);
  const { writeTaskPackage } = await import(
    new URL('../../dist/node/tasks.js', import.meta.url).href
  );
  await writeTaskPackage('dist/tasks', '../node/tasks.js');
  writeFileSync('dist/NOTICES.txt', noticesFor(sources));
  writeFileSync(BUILD_STAMP, state);
}

requireNode(JSON.parse(readFileSync('package.json', 'utf8')).engines.node);
install();
await build();
