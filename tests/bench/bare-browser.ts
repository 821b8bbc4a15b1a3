import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { findBrowser } from '../support/browser';
import { scratch } from '../support/platework';

/**
 * Runs `work` on a page that is driven over the bare DevTools protocol. Playwright would have the
 * page's process keep a copy of every response, and run scripts of its own on the main thread.
 */
export async function inBareBrowser(work) {
  let cleanUp;
  const flags = [
    '--headless',
    '--no-sandbox',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-dev-shm-usage',
    '--disable-quic',
    '--disable-sync',
    '--no-first-run',
    '--disable-extensions',
    '--enable-unsafe-swiftshader',
    '--remote-debugging-pipe'
  ];
  const profile = `--user-data-dir=${scratch((remove) => (cleanUp = remove))}`;
  const browser = spawn(findBrowser(), [...flags, profile, 'about:blank'], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe']
  });
  const waiting = [];
  let unread = '';
  browser.stdio[4].setEncoding('utf8').on('data', (text) => {
    const messages = (unread + text).split('\0');
    unread = messages.pop();
    for (const reply of messages.map((message) => JSON.parse(message))) waiting[reply.id]?.(reply);
  });
  const send = (method, params, sessionId) =>
    new Promise((resolve, reject) => {
      const id =
        waiting.push(({ result, error }) =>
          error ? reject(new Error(error.message)) : resolve(result)
        ) - 1;
      browser.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    });
  try {
    const { targetId } = await send('Target.createTarget', { url: 'about:blank' });
    const { sessionId } = await send('Target.attachToTarget', { targetId, flatten: true });
    const page = (method, params) => send(method, params, sessionId);
    await page('Emulation.setDeviceMetricsOverride', {
      width: 1440,
      height: 900,
      deviceScaleFactor: 1,
      mobile: false
    });
    const evaluate = async (script) =>
      (await page('Runtime.evaluate', { expression: `(${script})()`, returnByValue: true })).result
        .value;
    return await work({ browser: send, page, evaluate });
  } finally {
    const exited = once(browser, 'exit');
    void send('Browser.close');
    await exited;
    cleanUp();
  }
}
