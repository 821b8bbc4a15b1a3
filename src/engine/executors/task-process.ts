import { spawn, type ChildProcess } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { WARM_FLAG, type WarmReply } from '$lib/contract/task-protocol';
import type { Batch, UnitEnd, UnitFiles } from './executor';

/** How long a stopped task may take to exit before it is killed. */
const GRACE_MS = 2000;

function describeSignal(signal: NodeJS.Signals | null): string {
  const cause =
    signal === 'SIGKILL' ? ' This usually means that the machine ran out of memory.' : '';
  return `The task was ended by the signal ${signal}.${cause}`;
}

/** The page, the server and previews come first. */
function yieldToOthers({ pid }: ChildProcess): void {
  try {
    if (pid) setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // It has ended already, or runs at a lower priority still.
  }
}

/** A process that runs one unit or, if its task stays warm, one after another. */
export class TaskProcess {
  private child: ChildProcess | undefined;
  private closed: Promise<void> = Promise.resolve();
  private logFile = '';
  private finishUnit: (end: UnitEnd) => void = () => {};

  constructor(
    private readonly batch: Batch,
    private readonly environment: NodeJS.ProcessEnv
  ) {}

  run(unit: UnitFiles): Promise<UnitEnd> {
    this.logFile = unit.logFile;
    return new Promise((resolve) => {
      this.finishUnit = resolve;
      if (this.batch.staysWarm) {
        // A failure to send means that the process has gone, which `close` reports.
        (this.child ?? this.start([WARM_FLAG])).send?.(unit, () => {});
      } else {
        this.start(['--args-json', unit.argsFile, '--out-json', unit.outFile]);
      }
    });
  }

  async stop(): Promise<void> {
    const { child } = this;
    child?.kill();
    const timer = setTimeout(() => child?.kill('SIGKILL'), GRACE_MS);
    await this.closed;
    clearTimeout(timer);
  }

  private start(flags: string[]): ChildProcess {
    const [program, ...leading] = this.batch.command;
    const child = spawn(program, [...leading, ...flags], {
      env: this.environment,
      stdio: ['ignore', 'pipe', 'pipe', this.batch.staysWarm ? 'ipc' : 'ignore']
    });
    this.child = child;
    yieldToOthers(child);
    for (const stream of [child.stdout, child.stderr]) {
      stream?.on('data', (bytes: Buffer) => this.log(bytes));
    }
    child.on('message', (reply: WarmReply) => this.finishUnit(reply));
    let startFailure: Error | undefined;
    child.on('error', (error) => (startFailure = error));
    this.closed = new Promise((resolve) => {
      child.on('close', (exitCode, signal) => {
        this.child = undefined;
        this.finishUnit(this.describeExit(startFailure, exitCode, signal));
        resolve();
      });
    });
    // A grandchild that outlives the task would hold the pipes open, and `close` would never come.
    child.on('exit', () => {
      setTimeout(
        () => [child.stdout, child.stderr].forEach((pipe) => pipe?.destroy()),
        GRACE_MS
      ).unref();
    });
    return child;
  }

  private describeExit(
    startFailure: Error | undefined,
    exitCode: number | null,
    signal: NodeJS.Signals | null
  ): UnitEnd {
    if (startFailure) return { interruption: `The task could not start: ${startFailure.message}.` };
    if (exitCode === null) return { interruption: describeSignal(signal) };
    // A warm task answers on its channel, so even a clean exit leaves the unit unfinished.
    if (this.batch.staysWarm)
      return { interruption: `The task exited early, with code ${exitCode}.` };
    return { exitCode };
  }

  private log(bytes: Buffer): void {
    try {
      appendFileSync(this.logFile, bytes);
    } catch (error) {
      this.finishUnit({ interruption: `The log could not be written: ${String(error)}.` });
      this.child?.kill('SIGKILL');
    }
  }
}
