import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { getPriority } from 'node:os';
import { expect, test } from 'vitest';
import { yieldToOthers } from './priority';

const sessionOf = (pid) => readFileSync(`/proc/${pid}/autogroup`, 'utf8');

test.runIf(existsSync('/proc/self/autogroup'))(
  'tasks that start together all yield, with their sessions, and ours does not',
  async ({ onTestFinished }) => {
    const ours = sessionOf('self');
    const children = [1, 2, 3].map(() => spawn('sleep', ['60'], { detached: true }));
    onTestFinished(() => children.forEach((child) => child.kill()));
    children.forEach(yieldToOthers);
    for (const { pid } of children) {
      expect(getPriority(pid)).toBeGreaterThanOrEqual(10);
      await expect.poll(() => sessionOf(pid), { timeout: 30_000 }).toMatch(/nice 10$/m);
    }
    expect(sessionOf('self')).toBe(ours);
  }
);
