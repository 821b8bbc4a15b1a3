import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from '@playwright/test';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe'
];

const onPath = (name) =>
  (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));
const chosenOr = (paths) =>
  [process.env.PLATEWORK_BROWSER, ...paths].find((path) => path && existsSync(path));
const installed = () =>
  chosenOr([chromium.executablePath(), ...COMMANDS.flatMap(onPath), ...USUAL_PLACES]);

const run = (command, ...args) => spawnSync(command, args, { stdio: 'inherit' });

/** A Chromium to test in. If the machine has none, one is installed. */
export function findBrowser() {
  if (!installed() && process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
    run('apt-get', 'update');
    run('apt-get', 'install', '--yes', '--no-install-recommends', 'chromium');
  }
  if (!installed()) run(process.execPath, 'node_modules/playwright/cli.js', 'install', 'chromium');
  if (installed()) return installed();
  throw new Error('No browser was found. Install Chromium or Chrome, or set PLATEWORK_BROWSER.');
}

/** The headless shell draws pages alike, but builds no window and toolbar for each test. */
export const findLightestBrowser = () =>
  chosenOr(onPath('chromium-headless-shell')) ?? findBrowser();
