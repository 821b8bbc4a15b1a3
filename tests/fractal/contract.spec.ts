import { join } from 'node:path';
import { expect } from '../e2e/fixtures';
import { onEngine as test } from './fixtures';
import * as scenarios from './scenarios';
import { differences, recording } from './transcript';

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
    expect(differences(ours, theirs)).toEqual([]);
  });
}
