import { delimiter, join } from 'node:path';
import { test as base } from '../e2e/fixtures';
import { startIndex } from './package-index';
import { prepared } from './programs';
import { startFractal } from './real-server';

const withPeers = base.extend({
  index: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const index = await startIndex();
      await use(index);
      index.close();
    },
    { scope: 'worker' }
  ],
  fractal: [
    async ({ index }, use) => {
      const cleanUps = [];
      try {
        await use(await startFractal(index, (cleanUp) => cleanUps.unshift(cleanUp)));
      } finally {
        for (const cleanUp of cleanUps) await cleanUp();
      }
    },
    { scope: 'worker', timeout: 240_000 }
  ],
  hasUv: [true, { option: true }]
});

/** `app` runs the engine, whose installers see only the index on loopback. */
export const onEngine = withPeers.extend({
  backend: async ({ index, hasUv }, use) => {
    const PATH = hasUv ? prepared('bin') + delimiter + process.env.PATH : '/nowhere';
    await use({
      prepare: () => ({ env: { ...index.env, PATH, PLATEWORK_PYTHON: prepared('bin/python') } })
    });
  }
});

/** `app` stands in front of the real server, where `backend.user` is a new account. */
export const onFractal = withPeers.extend({
  backend: async ({ fractal }, use) => {
    const backend = {
      async prepare({ home, allow }) {
        backend.user = await fractal.newUser([join(home, 'outputs'), ...allow]);
        const env = { FRACTAL_SERVER_HOST: fractal.origin, FRACTAL_OAUTH_CLIENT_NAME: 'campus' };
        return { env, port: fractal.frontPort, token: backend.user.token };
      }
    };
    await use(backend);
  }
});
