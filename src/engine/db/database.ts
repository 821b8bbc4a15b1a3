import type { Database as SqliteClient, RunResult } from 'better-sqlite3';
import { BetterSQLiteSession } from 'drizzle-orm/better-sqlite3/session';
import { BaseSQLiteDatabase, SQLiteSyncDialect } from 'drizzle-orm/sqlite-core';
import { sql } from 'drizzle-orm';
import Libsql from 'libsql';
import { LRUCache } from 'lru-cache';
import { migrate, requireKnownVersion } from './migrate';

/** Synchronous, so that a check and the write that follows it cannot be interleaved. */
export type Database = BaseSQLiteDatabase<'sync', RunResult>;

const clients = new WeakMap<Database, Libsql.Database>();

export function openDatabase(file: string): { db: Database; close(): void } {
  requireKnownVersion(file);
  const client = new Libsql(file);
  try {
    // A migration that rebuilds a table must not cascade, so foreign keys are off until it is done.
    client.exec('PRAGMA busy_timeout = 10000; PRAGMA foreign_keys = OFF');
    migrate(client, file);
    // With FULL, a write that was acknowledged also survives a power cut.
    client.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON');
  } catch (error) {
    client.close();
    throw error;
  }
  // libsql has better-sqlite3's interface. Drizzle's ready-made driver would import that package.
  const dialect = new SQLiteSyncDialect();
  // Compiling a statement takes longer than running it, and Drizzle would do it every time.
  const statements = new LRUCache<string, Libsql.Statement>({
    max: 500,
    memoMethod: (text) => client.prepare(text)
  });
  const compiler = { prepare: (text: string) => statements.memo(text) };
  const session = new BetterSQLiteSession(compiler as unknown as SqliteClient, dialect, undefined);
  const db = new BaseSQLiteDatabase('sync', dialect, session, undefined) as Database;
  clients.set(db, client);
  return { db, close: () => client.close() };
}

/** Runs `work` as one transaction, or as part of the one under way. It takes the write lock first, since another process may share the file. */
export function atomically<T>(db: Database, work: () => T): T {
  const client = clients.get(db) as Libsql.Database;
  if (client.inTransaction) return work();
  client.exec('BEGIN IMMEDIATE');
  try {
    const result = work();
    client.exec('COMMIT');
    return result;
  } catch (error) {
    // On a full disk SQLite has rolled back already, and doing it again would hide the cause.
    if (client.inTransaction) client.exec('ROLLBACK');
    throw error;
  }
}

/** Makes something once for each database, such as a query that nearly every request runs. */
export function oncePer<T>(make: (db: Database) => T): (db: Database) => T {
  const made = new WeakMap<Database, T>();
  return (db) => (made.has(db) ? made : made.set(db, make(db))).get(db) as T;
}

/** Many rows as one parameter, which is far quicker than a parameter for each value. Each is `value`. */
export const rowsOf = (list: unknown[]): ReturnType<typeof sql> =>
  sql`json_each(${JSON.stringify(list)})`;
