import { fork, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Presence } from '../../presence';
import { HAS_GROUPS, signalGroup } from '../../processes';
import type { Batch, Unit, UnitEnd } from '../executor';
import type { KeeperNews } from '../keeper/orders';
import { ordersFor } from '../orders-for';

const MARKER = /^(\d+)-.*\.keeper$/;
/** Twice what a keeper gives its tasks to end. */
const ORPHAN_PATIENCE_MS = 4000;

/** The engine's side of one keeper. */
export class Keeper {
  hasEnded = false;
  private readonly ended: Promise<void>;
  private readonly waiting = new Map<number, (end: UnitEnd | undefined) => void>();
  private isDismissed = false;

  constructor(
    private readonly child: ChildProcess,
    cleanUp: () => void
  ) {
    const groups = new Set<number>();
    child.on('message', (news: KeeperNews) => {
      if ('group' in news) return void groups[news.isAlive ? 'add' : 'delete'](news.group);
      this.waiting.get(news.index)?.(news.end);
      this.waiting.delete(news.index);
    });
    this.ended = new Promise((resolve) => {
      const settle = (cause: string): void => {
        if (this.hasEnded) return;
        this.hasEnded = true;
        if (child.exitCode !== 0) for (const group of groups) signalGroup(group, 'SIGKILL');
        const interruption = `The process that watched over the task ${cause}. Run the step again.`;
        for (const answer of this.waiting.values())
          answer(this.isDismissed ? undefined : { interruption });
        cleanUp();
        resolve();
      };
      child.on('exit', (code, signal) => settle(`was ended (${signal ?? code})`));
      child.on('error', ({ message }) => child.pid ?? settle(`could not start (${message})`));
    });
  }

  /** Undefined if the keeper is dismissed first. */
  run({ index, argsFile, outFile, logFile }: Unit): Promise<UnitEnd | undefined> {
    return new Promise((resolve) => {
      this.waiting.set(index, resolve);
      this.child.send?.({ index, argsFile, outFile, logFile }, () => {});
    });
  }

  /** Resolves once all its tasks have ended. */
  dismiss(): Promise<void> {
    this.isDismissed = true;
    if (this.child.connected) this.child.disconnect();
    return this.ended;
  }
}

/** Starts keepers. Each has a marker file for as long as any of its tasks may run. */
export class Keepers {
  private readonly markers = new Set<string>();

  constructor(
    private readonly script: string,
    private readonly presence: Presence
  ) {}

  start(batch: Batch): Keeper {
    const marker = join(this.presence.folder, `${process.pid}-${randomUUID()}.keeper`);
    writeFileSync(marker, '');
    this.markers.add(marker);
    const child = fork(this.script, [JSON.stringify(ordersFor(batch)), marker], {
      env: batch.environment,
      cwd: batch.cwd,
      execArgv: [],
      // It must outlive a signal to the server's whole group, to end the tasks.
      detached: HAS_GROUPS,
      stdio: ['ignore', 'ignore', 'ignore', 'ipc']
    });
    return new Keeper(child, () => {
      this.markers.delete(marker);
      rmSync(marker, { force: true });
    });
  }

  /** The tasks of a Platework that was just killed take a moment to end, and must not meet ours. */
  async awaitOrphans(): Promise<void> {
    const { folder } = this.presence;
    const orphans = readdirSync(folder).flatMap((name) => {
      const [pid, marker] = [Number(MARKER.exec(name)?.[1]), join(folder, name)];
      const isKept =
        pid === process.pid ? this.markers.has(marker) : !pid || this.presence.isRunning(pid);
      return isKept ? [] : marker;
    });
    const limit = Date.now() + ORPHAN_PATIENCE_MS;
    while (orphans.some((marker) => existsSync(marker)) && Date.now() < limit) await sleep(20);
    for (const marker of orphans) rmSync(marker, { force: true });
  }
}
