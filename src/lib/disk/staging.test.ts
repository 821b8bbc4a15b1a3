import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../../../tests/support/platework';
import { publish, withStaging } from './staging';

test('an output replaces the old one whole, or leaves it alone', async () => {
  const parent = scratch(onTestFinished);
  const write = (name, fails) =>
    withStaging(parent, async (staged) => {
      writeFileSync(join(staged, name), '');
      if (fails) throw new Error('Failed.');
      await publish(staged, join(parent, 'out'));
    });
  await write('first');
  await write('second');
  await expect(write('third', true)).rejects.toThrow('Failed.');
  expect(readdirSync(parent, { recursive: true })).toEqual(['out', join('out', 'second')]);
});

test("only the leftovers of this machine's ended processes are removed", async () => {
  const parent = scratch(onTestFinished);
  const { pid: ended } = spawnSync(process.execPath, ['--version']);
  const kept = [`.staging-${hostname()}-${process.pid}_a`, `.staging-another-machine-${ended}_a`];
  for (const name of [...kept, `.staging-${hostname()}-${ended}_a`]) mkdirSync(join(parent, name));
  await withStaging(parent, async () => {});
  expect(readdirSync(parent).sort()).toEqual(kept.sort());
});
