import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import type { Errand, ErrandEvent } from '$lib/contract/rehearsal';

/** Two serve a preview and a check. The third is for when a package's task holds one for minutes. */
const MOST_HELPERS = 3;
/** A warm helper that is winding down is worth this wait, since a new one takes as long to start. */
const PATIENCE_MS = 400;
/** How long a cancelled errand may take to end before its process is killed. */
const GRACE_MS = 3000;
const IDLE_MS = 10 * 60_000;

/** Processes that stay warm, and each run one errand at a time. A crash costs only its errand. */
export class Helpers {
  private readonly all = new Set<ChildProcess>();
  private readonly idle = new Map<ChildProcess, NodeJS.Timeout>();
  private readonly waiting: ((helper: ChildProcess) => void)[] = [];

  constructor(
    private readonly script: string,
    private readonly env: NodeJS.ProcessEnv
  ) {}

  async run(
    errand: Errand,
    hear: (event: ErrandEvent) => void,
    signal: AbortSignal
  ): Promise<void> {
    const helper = await this.take();
    if (signal.aborted) return this.release(helper);
    let killer: NodeJS.Timeout | undefined;
    const cancel = (): void => {
      helper.send('cancel', () => {});
      killer = setTimeout(() => helper.kill('SIGKILL'), GRACE_MS);
    };
    signal.addEventListener('abort', cancel, { once: true });
    const hasSurvived = await new Promise<boolean>((resolve) => {
      const end = (isAlive: boolean): void => (
        helper.off('message', onMessage).off('close', onClose),
        resolve(isAlive)
      );
      const onMessage = ({ event }: { event: ErrandEvent | null }): void =>
        event ? hear(event) : end(true);
      const onClose = (): void => end(false);
      helper
        .on('message', onMessage)
        .on('close', onClose)
        .send(errand, () => {});
    });
    clearTimeout(killer);
    signal.removeEventListener('abort', cancel);
    if (hasSurvived) this.release(helper);
    else
      hear({
        failure: {
          message:
            'The process that tried this has ended. It may have run out of memory, so choose a smaller field.'
        }
      });
  }

  async close(): Promise<void> {
    this.waiting.length = 0;
    const ended = [...this.all].map(async (helper) => {
      const killer = setTimeout(() => helper.kill('SIGKILL'), GRACE_MS);
      if (helper.connected) helper.disconnect();
      await once(helper, 'exit');
      clearTimeout(killer);
    });
    await Promise.all(ended);
  }

  private take(): Promise<ChildProcess> {
    // The one that worked last has the warmest caches.
    const latest = [...this.idle].at(-1);
    if (latest) {
      clearTimeout(latest[1]);
      this.idle.delete(latest[0]);
      return Promise.resolve(latest[0]);
    }
    return new Promise((resolve) => {
      this.waiting.push(resolve);
      setTimeout(
        () => this.waiting.includes(resolve) && this.grow(),
        this.all.size === 0 ? 0 : PATIENCE_MS
      );
    });
  }

  private grow(): void {
    if (this.all.size >= MOST_HELPERS || this.waiting.length === 0) return;
    const helper = fork(this.script, {
      env: this.env,
      execArgv: [],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc']
    });
    this.all.add(helper);
    helper
      .on('error', () => {})
      .on('exit', () => {
        this.all.delete(helper);
        this.idle.delete(helper);
        this.grow();
      });
    this.release(helper);
  }

  private release(helper: ChildProcess): void {
    const next = this.waiting.shift();
    if (next) return next(helper);
    const retire = (): void =>
      void (this.idle.delete(helper) && helper.connected && helper.disconnect());
    this.idle.set(helper, setTimeout(retire, IDLE_MS).unref());
  }
}
