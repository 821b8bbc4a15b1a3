import type { Amounts, ClusterJob } from '$lib/contract/extensions';
import type { Needs } from '$lib/contract/needs';

/** One call of a task's command. Its arguments file exists before the batch starts. */
export interface UnitFiles {
  argsFile: string;
  outFile: string;
  logFile: string;
}

export interface Unit extends UnitFiles {
  /** Its place in the step, which stays the same when a batch is taken up again. */
  index: number;
  /** Only the order and the ratios count: earlier seconds, or else the image's size. */
  weight: number;
  imageMegabytes?: number;
  /** The most memory that it held when it last ran. */
  earlierMegabytes?: number;
}

export type UnitEnd = Amounts &
  (
    | { exitCode: number }
    /** The unit did not end by itself, so its log cannot tell the cause. */
    | { interruption: string }
  );

export interface Batch {
  /** A program and its leading arguments. */
  command: string[];
  /** The command can serve one unit after another. */
  staysWarm: boolean;
  needs: Needs;
  /** The longest first. */
  units: Unit[];
  /** For the executor's own notes, by which it takes the batch up after a restart. */
  folder: string;
  environment: Record<string, string>;
  /** Where relative paths start. */
  cwd: string;
  /** A user has stopped the job. */
  stop: AbortSignal;
  /** Platework is ending. Work that can go on without it does. */
  shutdown: AbortSignal;
}

export interface BatchListener {
  started(index: number): void;
  ended(index: number, end: UnitEnd): Promise<void>;
  clusterJobs(jobs: ClusterJob[]): void;
}

/** The executor seam: something that runs units, here or on a cluster. */
export interface Executor {
  /** What each unit with these needs is given. */
  requestFor(needs: Needs): Amounts;
  /** Reports the end of every unit once, except those that a stop or a shutdown cuts off. */
  run(batch: Batch, listener: BatchListener): Promise<void>;
}
