import { closeSync, existsSync, mkdirSync, openSync, readSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type Libsql from 'libsql';
import { explainFailure } from '$lib/disk/failures';

const files = import.meta.glob<string>('./migrations/*.sql', {
  query: '?raw',
  import: 'default',
  eager: true
});
const migrations = Object.keys(files)
  .sort()
  .map((name) => files[name]);

/** SQLite's `user_version` counts the migrations that have been applied. It is at this byte of the file. */
const VERSION_OFFSET = 60;
const SIGNATURE = 'SQLite format 3';

function refuseIfNewer(version: number, file: string): void {
  if (version > migrations.length)
    throw new Error(
      `${file} was written by a newer Platework, and was left as it is. Upgrade, or choose another --home.`
    );
}

/** By the file's header alone, since SQLite would tidy up a database that it opens. */
export function requireKnownVersion(file: string): void {
  if (!existsSync(file)) return;
  const [descriptor, header] = [openSync(file, 'r'), Buffer.alloc(VERSION_OFFSET + 4)];
  const length = readSync(descriptor, header, 0, header.length, 0);
  closeSync(descriptor);
  if (length > 0 && header.toString('latin1', 0, SIGNATURE.length) !== SIGNATURE)
    throw new Error(
      `${file} is not a database. Restore it from a backup, or choose another --home.`
    );
  refuseIfNewer(header.readUInt32BE(VERSION_OFFSET), file);
}

function backUp(client: Libsql.Database, file: string, version: number): void {
  const folder = join(dirname(file), 'backups');
  const stamp = new Date().toISOString().slice(0, 19).replace(/\D/g, '');
  const copy = join(folder, `${basename(file, '.db')}-format-${version}-${stamp}.db`);
  const partial = `${copy}.${process.pid}.partial`;
  try {
    mkdirSync(folder, { recursive: true });
    client.prepare('VACUUM INTO ?').run([partial]);
    renameSync(partial, copy);
  } catch (cause) {
    rmSync(partial, { force: true });
    throw new Error(
      `${file} needs an upgrade, but could not be backed up first, so it was left as it is. ${explainFailure(cause)}`,
      { cause }
    );
  }
}

export function migrate(client: Libsql.Database, file: string): void {
  function countApplied(): number {
    const [applied] = client.prepare('PRAGMA user_version').raw().get() as [number];
    refuseIfNewer(applied, file);
    return applied;
  }
  const found = countApplied();
  if (found === migrations.length) return;
  if (found > 0) backUp(client, file, found);
  client
    .transaction(() => {
      // Another process may have done it meanwhile.
      for (const migration of migrations.slice(countApplied())) client.exec(migration);
      client.exec(`PRAGMA user_version = ${migrations.length}`);
    })
    .immediate();
  // This puts the new version into the header, where an older Platework looks.
  client.exec('PRAGMA wal_checkpoint(FULL)');
}
