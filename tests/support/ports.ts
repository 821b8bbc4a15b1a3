import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';

/** Systems hand out ports from 32768 upwards, to servers that ask for any and to every connection. */
const [FIRST, LAST] = [20_000, 32_767];

const succeeds = (socket) =>
  once(socket, 'listening').then(
    () => true,
    () => false
  );

/**
 * A port for a server that must know its own beforehand, or that comes back to it. The UDP port of
 * the same number is held until this process ends, so that no other test claims it meanwhile.
 */
export async function claimPort() {
  for (let port = FIRST; port <= LAST; port++) {
    const claim = createSocket('udp4').unref();
    const probe = createServer();
    if (
      (await succeeds(claim.bind(port, '127.0.0.1'))) &&
      (await succeeds(probe.listen(port, '127.0.0.1')))
    ) {
      await once(probe.close(), 'close');
      return port;
    }
    claim.close();
  }
  throw new Error(`No port from ${FIRST} to ${LAST} is free.`);
}
