import { spawn, type ChildProcess } from 'node:child_process';
import { appendFileSync, rmSync, statSync } from 'node:fs';
import { WARM_FLAG, type WarmReply } from '$lib/contract/warm-protocol';
import { explainFailure } from '$lib/disk/failures';
import { describeDuration } from '$lib/text/wording';
import { HAS_GROUPS, signalGroup } from '../../processes';
import type { UnitEnd, UnitFiles } from '../executor';
import type { Reading } from './meter';
import type { Orders } from './orders';
import { yieldToOthers } from './priority';

/** How long a stopped task may take to exit before it is killed. */
const GRACE_MS = 2000;
const LOG_MEGABYTES = 64;
const FLOODED = `The task wrote more than ${LOG_MEGABYTES} MB of log, and was stopped. The log's end shows what it kept saying.`;

export interface Surroundings {
  environment?: NodeJS.ProcessEnv;
  cwd?: string;
  /** Hears of each group of processes as it starts and ends. */
  onGroup?(group: number, isAlive: boolean): void;
}

interface Attempt {
  logFile: string;
  finish(end: UnitEnd): void;
  startedAt: number;
  loggedBytes: number;
  megabytes?: number;
  /** Counted by rounds, so that the time for which a job is suspended is not held against it. */
  watchedSeconds: number;
  /** Changes whenever the task computes or logs. */
  pulse: { value: string; at: number };
  /** Why the task is being ended. */
  fault?: string;
}

function describeSignal(signal: NodeJS.Signals | null): string {
  const cause =
    signal === 'SIGKILL' ? ' This usually means that the machine ran out of memory.' : '';
  return `The task was ended by the signal ${signal}.${cause}`;
}

export const sizeOf = (file: string): number =>
  statSync(file, { throwIfNoEntry: false })?.size ?? 0;

/** A process that runs one unit or, if its task stays warm, one after another. */
export class TaskProcess {
  private child: ChildProcess | undefined;
  private closed: Promise<void> = Promise.resolve();
  private attempt: Attempt | undefined;

  constructor(
    private readonly orders: Orders,
    private readonly surroundings: Surroundings
  ) {}

  get group(): number | undefined {
    return this.child?.pid;
  }

  run({ argsFile, outFile, logFile }: UnitFiles): Promise<UnitEnd> {
    return new Promise((finish) => {
      const startedAt = performance.now();
      this.attempt = {
        logFile,
        finish,
        startedAt,
        loggedBytes: 0,
        watchedSeconds: 0,
        pulse: { value: '', at: 0 }
      };
      try {
        // An attempt that was cut off may have left half of it, and tasks refuse to replace it.
        rmSync(outFile, { force: true });
        if (!this.orders.staysWarm)
          return void this.start(['--args-json', argsFile, '--out-json', outFile]);
        // A failure to send means that the process has gone, which `close` reports.
        (this.child ?? this.start([WARM_FLAG])).send?.({ argsFile, outFile, logFile }, () => {});
      } catch (error) {
        this.finish({ interruption: `The task could not start: ${explainFailure(error)}.` });
      }
    });
  }

  /** Called each second. Ends a task that has passed one of its limits. */
  inspect(reading: Reading | undefined): void {
    const { attempt, orders } = this;
    if (!attempt) return;
    const [now, logBytes] = [++attempt.watchedSeconds, sizeOf(attempt.logFile)];
    const pulse = `${reading?.ticks ?? now} ${logBytes}`;
    if (pulse !== attempt.pulse.value) attempt.pulse = { value: pulse, at: now };
    if (reading) attempt.megabytes = Math.max(attempt.megabytes ?? 0, reading.megabytes);
    if (logBytes > LOG_MEGABYTES * 1e6) this.abandon(FLOODED);
    if (orders.seconds && now > orders.seconds)
      this.abandon(
        `The task reached its time limit of ${describeDuration(orders.seconds)}. Raise "time" under Resources.`
      );
    if (orders.idleSeconds && now - attempt.pulse.at >= orders.idleSeconds)
      this.abandon(
        `The task hung: it neither computed nor logged for ${describeDuration(orders.idleSeconds)}, and was stopped. Check that its disks and servers answer.`
      );
  }

  async stop(): Promise<void> {
    const { group } = this;
    if (group) signalGroup(group, 'SIGTERM');
    const timer = setTimeout(() => group && signalGroup(group, 'SIGKILL'), GRACE_MS);
    await this.closed;
    clearTimeout(timer);
  }

  private abandon(fault: string): void {
    if (!this.attempt || this.attempt.fault) return;
    this.attempt.fault = fault;
    void this.stop();
  }

  private finish(end: UnitEnd): void {
    const { attempt } = this;
    this.attempt = undefined;
    attempt?.finish({
      ...end,
      seconds: (performance.now() - attempt.startedAt) / 1000,
      megabytes: end.megabytes ?? attempt.megabytes
    });
  }

  private start(flags: string[]): ChildProcess {
    const [program, ...leading] = this.orders.command;
    const { environment: env, cwd, onGroup } = this.surroundings;
    const child = spawn(program, [...leading, ...flags], {
      env,
      cwd,
      detached: HAS_GROUPS,
      stdio: ['ignore', 'pipe', 'pipe', this.orders.staysWarm ? 'ipc' : 'ignore']
    });
    this.child = child;
    const pipes = [child.stdout, child.stderr];
    for (const pipe of pipes) pipe?.on('data', (bytes: Buffer) => this.log(bytes));
    child.on('message', (reply: WarmReply) => this.attempt?.fault || this.finish(reply));
    let startFailure: Error | undefined;
    child.on('error', (error) => (startFailure = error));
    this.closed = new Promise((resolve) => {
      child.on('close', (exitCode, signal) => {
        this.child = undefined;
        this.finish(this.describeExit(startFailure, exitCode, signal));
        resolve();
      });
    });
    const { pid } = child;
    if (!pid) return child;
    yieldToOthers(child);
    onGroup?.(pid, true);
    child.on('exit', () => {
      if (HAS_GROUPS) signalGroup(pid, 'SIGKILL');
      onGroup?.(pid, false);
      // A process that has left the group would hold the pipes open, and `close` would never come.
      setTimeout(() => pipes.forEach((pipe) => pipe?.destroy()), GRACE_MS).unref();
    });
    return child;
  }

  private describeExit(
    startFailure: Error | undefined,
    exitCode: number | null,
    signal: NodeJS.Signals | null
  ): UnitEnd {
    if (this.attempt?.fault) return { interruption: this.attempt.fault };
    if (startFailure) return { interruption: `The task could not start: ${startFailure.message}.` };
    if (exitCode === null) return { interruption: describeSignal(signal) };
    // A warm task answers on its channel, so even a clean exit leaves the unit unfinished.
    if (this.orders.staysWarm)
      return { interruption: `The task exited early, with code ${exitCode}.` };
    return { exitCode };
  }

  private log(bytes: Buffer): void {
    const { attempt } = this;
    if (!attempt) return;
    if ((attempt.loggedBytes += bytes.length) > LOG_MEGABYTES * 1e6) return this.abandon(FLOODED);
    try {
      appendFileSync(attempt.logFile, bytes);
    } catch (error) {
      this.abandon(`The log could not be written. ${explainFailure(error)}`);
    }
  }
}
