import type { UnitEnd, UnitFiles } from '../executor';

// A keeper is a small process that starts a batch's tasks, watches them, and never leaves one behind.

export interface Orders {
  command: string[];
  staysWarm: boolean;
  /** The longest that one unit may take. */
  seconds?: number;
  /** The longest that a unit may neither compute nor write to its log. */
  idleSeconds?: number;
}

export interface NumberedUnit extends UnitFiles {
  index: number;
}

/** On this machine, the engine sends units one by one, and the keeper answers with these. */
export type KeeperNews = { group: number; isAlive: boolean } | { index: number; end: UnitEnd };

/** On a cluster, the keeper works through a plan by itself. */
export interface Plan extends Orders {
  units: NumberedUnit[];
  atOnce: number;
  journalFile: string;
  /** Once this exists, the batch is no longer wanted. */
  stopFile: string;
}

/** Each is a line of the journal. The sizes tell when a unit's files have arrived whole. */
export type JournalEntry =
  | { job: string; node: string }
  | { started: number }
  | { index: number; end: UnitEnd; sizes: [out: number, log: number] };

export const PLAN_FLAG = '--plan';
