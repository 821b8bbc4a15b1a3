import { expect, onTestFinished, test } from 'vitest';
import { killRepeatedly } from '../support/kills';
import { startSite } from '../support/site';

test('a server that is killed at 50 random moments loses no edit, and gives the result of an undisturbed run', async () => {
  const stepsHit = await killRepeatedly(await startSite(onTestFinished), expect, {
    times: 50,
    seed: 10
  });
  expect([...stepsHit]).toEqual(expect.arrayContaining([0, 1, 2, 3]));
}, 900_000);
