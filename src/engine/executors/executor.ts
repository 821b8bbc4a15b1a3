/** One call of a task's command. Its arguments file exists before the batch starts. */
export interface UnitFiles {
  argsFile: string;
  outFile: string;
  logFile: string;
}

export interface Batch {
  /** A program and its leading arguments. */
  command: string[];
  /** The command can serve one unit after another. */
  staysWarm: boolean;
  /** The step's requests for resources, such as `parallel_tasks_per_job`. */
  meta: Record<string, unknown>;
  units: UnitFiles[];
  signal: AbortSignal;
}

export type UnitEnd =
  | { exitCode: number }
  /** The unit did not end by itself, so its log cannot tell the cause. */
  | { interruption: string };

/** The executor seam: something that runs units, here or on a cluster. */
export interface Executor {
  /** Reports on every unit exactly once, also after a stop, and resolves when all have ended. */
  run(batch: Batch, report: (index: number, end: UnitEnd) => Promise<void>): Promise<void>;
}
