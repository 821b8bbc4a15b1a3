import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { claimPort } from '../support/ports';

test('test servers get distinct, unused ports that the system never hands out', async () => {
  const ports = await Promise.all(Array.from({ length: 50 }, claimPort));
  expect(new Set(ports).size).toBe(50);
  expect(Math.max(...ports)).toBeLessThan(32_768);

  const servers = ports.map((port) => createServer().listen(port, '127.0.0.1'));
  onTestFinished(() => servers.forEach((server) => server.close()));
  await Promise.all(servers.map((server) => once(server, 'listening')));
});
