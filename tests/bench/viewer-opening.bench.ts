import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename, join } from 'node:path';
import { test } from '@playwright/test';
import { scratch, startServer } from '../support/platework';
import { projectRoot } from '../support/shared';
import { median, timeOpening } from './filming';
import { BENCH_FOLDER, largeWell, plate384 } from './stores';
import { vizarrPage } from './vizarr';

const RUNS = Number(process.env.BENCH_RUNS ?? 5);
const home = scratch(test.afterAll);

/** Each run starts a new server, so that its caches are cold. `ways` gives the addresses to open, in order. */
async function compare(store, ways) {
  const files = spawn(process.execPath, [
    join(projectRoot, 'tests/support/static-server.js'),
    BENCH_FOLDER
  ]);
  const origin = `http://127.0.0.1:${String((await once(files.stdout, 'data'))[0]).trim()}`;
  const url = `${origin}/${basename(store)}`;
  const times = {};
  try {
    for (let run = 0; run < RUNS; run++) {
      const server = await startServer({ home, allow: [BENCH_FOLDER] });
      const ours = (source) =>
        `${server.origin}/view?${new URLSearchParams({ source, token: server.token })}`;
      const addresses = { vizarr: await vizarrPage(origin, url), ...ways(ours, url) };
      try {
        for (const [name, address] of Object.entries(addresses))
          (times[name] ??= []).push(await timeOpening(address));
      } finally {
        await server.stop();
      }
    }
  } finally {
    files.kill();
  }
  for (const [name, runs] of Object.entries(times)) {
    const [first, complete] = ['first', 'complete'].map((moment) => {
      const [own, peer] = [runs, times.vizarr].map((list) => list.map((each) => each[moment]));
      const range = `${Math.min(...own).toFixed(2)} to ${Math.max(...own).toFixed(2)}`;
      return `${median(own).toFixed(2)} s (${range}), ${(median(peer) / median(own)).toFixed(2)}× sooner`;
    });
    console.log(`${name.padEnd(16)} first pixels ${first}; complete ${complete}`);
  }
}

test('opening a 384-well plate', async () => {
  const store = await plate384();
  await compare(store, (ours, url) => ({
    '/data, cold': ours(store),
    '/data, again': ours(store),
    'static server': ours(url)
  }));
});

test('opening one large well', async () => {
  const store = await largeWell();
  await compare(store, (ours) => ({ '/data': ours(store) }));
});
