import { rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { eq, sql } from 'drizzle-orm';
import type { Database } from '../db/database';
import { activities, now, type ActivityRow } from '../db/schema';
import type { Presence } from '../presence';
import type { Surroundings } from './programs';

const INTERRUPTED = 'Platework was shut down before this was done. Try again.';

type Start = Pick<
  typeof activities.$inferInsert,
  'action' | 'pkg_name' | 'version' | 'taskgroupv2_id' | 'unfinished_path' | 'user_id'
>;

/** What it resolves to is recorded on the activity. */
type Work = (surroundings: Required<Surroundings>) => Promise<Partial<Start> | undefined>;

/** Runs slow work on packages in the background, with a log that can be read meanwhile. */
export class Activities {
  private readonly stopper = new AbortController();
  private readonly active = new Map<number, Promise<void>>();

  constructor(
    private readonly db: Database,
    private readonly presence: Presence
  ) {}

  start(start: Start, work: Work): ActivityRow {
    const row = this.db
      .insert(activities)
      .values({ ...start, status: 'ongoing', runner_pid: process.pid })
      .returning()
      .get();
    const ended = this.perform(row, work)
      .catch((error: unknown) =>
        console.error(`The end of activity ${row.id} was not saved.`, error)
      )
      .finally(() => this.active.delete(row.id));
    this.active.set(row.id, ended);
    return row;
  }

  /** Records something that took no time. */
  record(start: Start, log: string): ActivityRow {
    const values = {
      ...start,
      log,
      status: 'OK',
      timestamp_ended: now(),
      runner_pid: process.pid
    } as const;
    return this.db.insert(activities).values(values).returning().get();
  }

  /** Those that are under way. Any whose process has died is cleaned up first. */
  live(): ActivityRow[] {
    return this.db
      .select()
      .from(activities)
      .where(eq(activities.status, 'ongoing'))
      .all()
      .filter(({ id, runner_pid, unfinished_path }) => {
        if (runner_pid === process.pid ? this.active.has(id) : this.presence.isRunning(runner_pid))
          return true;
        if (unfinished_path)
          rmSync(unfinished_path, { recursive: true, force: true, maxRetries: 3 });
        this.fail(id, INTERRUPTED);
        return false;
      });
  }

  async close(): Promise<void> {
    this.stopper.abort(INTERRUPTED);
    await Promise.all(this.active.values());
  }

  private async perform({ id, unfinished_path }: ActivityRow, work: Work): Promise<void> {
    try {
      const outcome = await work({
        signal: this.stopper.signal,
        log: (text) => this.log(id, text)
      });
      this.update(id, { ...outcome, status: 'OK', unfinished_path: null, timestamp_ended: now() });
    } catch (error) {
      if (unfinished_path)
        await rm(unfinished_path, { recursive: true, force: true, maxRetries: 3 });
      this.fail(id, (error as Error).message);
    }
  }

  private fail(id: number, cause: string): void {
    this.log(id, `\nFAILED: ${cause}\n`);
    this.update(id, { status: 'failed', timestamp_ended: now() });
  }

  private log(id: number, text: string): void {
    this.db
      .update(activities)
      .set({ log: sql`${activities.log} || ${text}` })
      .where(eq(activities.id, id))
      .run();
  }

  private update(id: number, changes: Partial<ActivityRow>): void {
    this.db.update(activities).set(changes).where(eq(activities.id, id)).run();
  }
}
