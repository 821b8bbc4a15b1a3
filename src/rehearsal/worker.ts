// The server's helper process. It checks and previews, one errand at a time, and stays warm between them.
import type { Errand, ErrandEvent } from '$lib/contract/rehearsal';
import { confine } from '$lib/disk/bounds';
import { reasonOf } from '$lib/zarr/errors';
import { checkWorkflow } from './checks';
import { preview } from './preview';

let stopper = new AbortController();
let running: Promise<void> = Promise.resolve();

async function run(errand: Exclude<Errand, 'cancel'>, signal: AbortSignal): Promise<void> {
  const send = (event: ErrandEvent | null): void =>
    void (process.connected && process.send?.({ event }));
  try {
    const { readable } = 'check' in errand ? errand.check : errand.preview;
    confine(
      readable && { readable, writable: 'check' in errand ? [] : [errand.preview.scratch.folder] }
    );
    if ('check' in errand) send({ report: await checkWorkflow(errand.check) });
    else await preview(errand.preview, send, signal);
  } catch (error) {
    send({ failure: { message: reasonOf(error) } });
  }
  send(null);
}

process.on('message', (errand: Errand) => {
  if (errand === 'cancel') stopper.abort();
  else running = run(errand, (stopper = new AbortController()).signal);
});

// A package's task is stopped first, so that no orphan goes on writing.
process.on('disconnect', () => {
  stopper.abort();
  void running.finally(() => process.exit());
});
// Ctrl+C reaches the whole group of processes, and the server ends this one itself.
process.on('SIGINT', () => {});
