import { join } from 'node:path';
import { expect } from '../e2e/fixtures';
import { onEngine as test } from './fixtures';
import * as scenarios from './scenarios';
import { differences, recording } from './transcript';

/** Each is in docs/fractal.md. One that no longer occurs fails the test too. */
const DELIBERATE = {
  jobsAndHistory: [
    /getLatestJob.reply.task_statuses.0.status: "failed" from the engine, "submitted" from/
  ],
  tasksAndPackages: [/collectCustom.reply: \{"fields".* from the engine, "a message" from/]
};

for (const [name, scenario] of Object.entries(scenarios)) {
  test(`the engine answers as fractal-server does: ${name}`, async ({ app, fractal }) => {
    const folders = [join(app.folder, 'home/outputs'), join(app.folder, 'theirs')];
    const { send } = await fractal.newUser([folders[1]]);
    const sessions = [app.fetch, send].map((each, i) => ({
      ...recording(each, folders[i]),
      folder: folders[i]
    }));
    await Promise.all(sessions.map(scenario));
    const [ours, theirs] = sessions.map(({ transcript }) => transcript);
    const [found, allowed] = [differences(ours, theirs), DELIBERATE[name] ?? []];
    expect(found.filter((line) => !allowed.some((pattern) => pattern.test(line)))).toEqual([]);
    expect(allowed.filter((pattern) => !found.some((line) => pattern.test(line)))).toEqual([]);
    console.log(`${ours.length} replies compared, ${found.length} deliberate differences`);
  });
}
