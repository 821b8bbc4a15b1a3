/**
 * Started with this flag, a task that stays warm takes `WarmRequest`s on its IPC channel, one at a
 * time, and answers each with a `WarmReply`. It exits when the channel closes.
 */
export const WARM_FLAG = '--serve-units';

export interface WarmRequest {
  argsFile: string;
  outFile: string;
  logFile: string;
}

export interface WarmReply {
  exitCode: number;
  /** The most memory that the process has held. */
  megabytes?: number;
}
