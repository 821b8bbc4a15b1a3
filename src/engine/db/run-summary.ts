import { and, eq, isNotNull, sql } from 'drizzle-orm';
import type { Notice } from '$lib/contract/extensions';
import type { Phase } from '$lib/contract/manifest';
import type { Database } from './database';
import { memoryOf } from './memory';
import { units, type RunRow } from './schema';

const MOST_NOTICES = 50;
const MOST_WATCHED = 32;

type Counts = Record<
  'total' | 'submitted' | 'done' | 'failed' | 'succeeded' | 'miscarried' | 'running' | 'warned',
  number
>;

export interface RunSummary {
  revision: number;
  /** `done` and `failed` go by status, and `succeeded` and `miscarried` by how each call itself ended. */
  phases: (Counts & { phase: Phase; seconds: number | null; megabytes: number | null })[];
  /** Errors first. Units with the same message share one. */
  notices: Notice[];
  /** Of some units that are running. */
  logFiles: string[];
}

const countWhere = (condition: string): ReturnType<typeof sql<number>> =>
  sql<number>`count(*) filter (where ${sql.raw(condition)})`;
const IS_RUNNING = "has_started and outcome = 'submitted' and status = 'submitted'";

function summarise(db: Database, { id, revision }: RunRow): RunSummary {
  const ofRun = eq(units.run_id, id);
  const phases = db
    .select({
      phase: units.phase,
      total: countWhere('true'),
      submitted: countWhere("status = 'submitted'"),
      done: countWhere("status = 'done'"),
      failed: countWhere("status = 'failed'"),
      succeeded: countWhere("outcome = 'done'"),
      miscarried: countWhere("outcome = 'failed'"),
      running: countWhere(IS_RUNNING),
      warned: countWhere('has_warnings'),
      seconds: sql<number | null>`max(seconds)`,
      megabytes: sql<number | null>`max(megabytes)`
    })
    .from(units)
    .where(ofRun)
    .groupBy(units.phase)
    .all();
  const has = (key: keyof Counts): boolean => phases.some((phase) => phase[key] > 0);
  const notices = (
    [
      ['error', 'miscarried'],
      ['warning', 'warned']
    ] as const
  ).flatMap(([severity, key]) =>
    has(key)
      ? db
          .select({
            message: sql<string>`${units[severity]}`,
            urls: sql<string>`json_group_array(zarr_urls ->> 0) filter (where phase = 'parallel')`
          })
          .from(units)
          .where(and(ofRun, isNotNull(units[severity])))
          .groupBy(units[severity])
          .orderBy(sql`min(id)`)
          .limit(MOST_NOTICES)
          .all()
          .map(({ message, urls }) => ({ severity, message, zarr_urls: JSON.parse(urls) }))
      : []
  );
  const running = has('running')
    ? db
        .select({ logfile: units.logfile })
        .from(units)
        .where(and(ofRun, sql.raw(IS_RUNNING), eq(units.phase, 'parallel')))
        .limit(MOST_WATCHED)
        .all()
    : [];
  return {
    revision,
    phases,
    notices: notices.slice(0, MOST_NOTICES),
    logFiles: running.map(({ logfile }) => logfile)
  };
}

const summariesOf = memoryOf<RunSummary>(500_000, ({ notices }) =>
  notices.reduce((sum, { zarr_urls }) => sum + zarr_urls.length, 0)
);

/** It is worked out once for each change, however many pages are watching. */
export function summaryOf(db: Database, run: RunRow): RunSummary {
  let summary = summariesOf(db).get(run.id);
  if (summary?.revision !== run.revision)
    summariesOf(db).set(run.id, (summary = summarise(db, run)));
  return summary;
}

export const totalOf = ({ phases }: RunSummary, key: keyof Counts): number =>
  phases.reduce((sum, phase) => sum + phase[key], 0);
