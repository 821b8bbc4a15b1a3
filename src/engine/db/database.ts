import type { Database as SqliteClient, RunResult } from 'better-sqlite3';
import { BetterSQLiteSession } from 'drizzle-orm/better-sqlite3/session';
import { BaseSQLiteDatabase, SQLiteSyncDialect } from 'drizzle-orm/sqlite-core';
import Libsql from 'libsql';

/** Synchronous, so that a check and the write that follows it cannot be interleaved. */
export type Database = BaseSQLiteDatabase<'sync', RunResult>;

const migrationFiles = import.meta.glob<string>('./migrations/*.sql', {
  query: '?raw',
  import: 'default',
  eager: true
});
const migrations = Object.keys(migrationFiles)
  .sort()
  .map((name) => migrationFiles[name]);

/** SQLite's `user_version` counts the migrations that have been applied. */
function migrate(client: Libsql.Database, file: string): void {
  const apply = (): void => {
    const [applied] = client.prepare('PRAGMA user_version').raw().get() as [number];
    if (applied > migrations.length) {
      throw new Error(
        `${file} was written by a newer Platework. Upgrade, or choose another --home.`
      );
    }
    if (applied === migrations.length) return;
    for (const migration of migrations.slice(applied)) client.exec(migration);
    client.exec(`PRAGMA user_version = ${migrations.length}`);
  };
  client.transaction(apply).immediate();
}

export function openDatabase(file: string): { db: Database; close(): void } {
  const client = new Libsql(file);
  try {
    // A migration that rebuilds a table must not cascade, so foreign keys are off until it is done.
    client.exec('PRAGMA busy_timeout = 10000; PRAGMA foreign_keys = OFF');
    migrate(client, file);
    client.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON');
  } catch (error) {
    client.close();
    throw error;
  }
  // libsql has better-sqlite3's interface. Drizzle's ready-made driver would import that package.
  const dialect = new SQLiteSyncDialect();
  const session = new BetterSQLiteSession(client as unknown as SqliteClient, dialect, undefined);
  return {
    db: new BaseSQLiteDatabase('sync', dialect, session, undefined) as Database,
    close: () => client.close()
  };
}

/** Runs `work` as one transaction. It takes the write lock first, since another process may share the file. */
export function atomically<T>(db: Database, work: () => T): T {
  return db.transaction(work, { behavior: 'immediate' });
}
