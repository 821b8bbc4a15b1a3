import { scratch, startServer } from '../support/platework';
import { inNewBrowser } from './filming';
import { BENCH_FOLDER } from './stores';

export const settled = (page) =>
  page.locator('#viewer[aria-busy="false"]').waitFor({ timeout: 120_000 });

/** Opens a store with a new server and a new browser, and works on it once it is drawn. */
export async function viewing(store, work, camera) {
  let cleanUp;
  const home = scratch((given) => (cleanUp = given));
  const server = await startServer({ home, allow: [BENCH_FOLDER] });
  await inNewBrowser(async (page) => {
    await page.goto(
      `${server.origin}/view?${new URLSearchParams({ source: store, ...(camera && { view: JSON.stringify({ camera }) }), token: server.token })}`
    );
    await settled(page);
    await work(page);
  }).finally(() => server.stop().then(cleanUp));
}
