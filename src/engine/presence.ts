import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import Libsql from 'libsql';
import { detailsOf } from '$lib/disk/listing';

/** Another process may be holding a lock only to test it. */
const PATIENCE_MS = 500;
const LEFT_AFTER_MS = 3600 * 1000;

/** The system frees such a lock however its process ends, which a file with a process id cannot promise. */
function tryLock(file: string, patienceMs: number): (() => void) | undefined {
  const client = new Libsql(file);
  try {
    client.exec(
      `PRAGMA busy_timeout = ${patienceMs}; PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE`
    );
  } catch (error) {
    client.close();
    if ((error as { code?: string }).code === 'SQLITE_BUSY') return undefined;
    throw error;
  }
  return () => {
    client.exec('ROLLBACK');
    client.close();
  };
}

function isLocked(file: string): boolean {
  if (!existsSync(file)) return false;
  const release = tryLock(file, 0);
  release?.();
  return !release;
}

/** A process that is killed leaves its lock's file. One that is starting has a file that is not locked yet. */
function removeLeftLocks(folder: string): void {
  for (const name of readdirSync(folder).filter((each) => /^\d+\.lock$/.test(each))) {
    const file = join(folder, name);
    const age = Date.now() - Number(detailsOf(file)?.mtimeMs);
    if (age > LEFT_AFTER_MS && !isLocked(file)) rmSync(file, { force: true });
  }
}

export const isServed = (home: string): boolean => isLocked(join(home, 'running', 'server.lock'));

/** Shows other processes on the same home folder that this one lives, and tells which of them do. */
export class Presence {
  readonly folder: string;
  private readonly releases: (() => void)[] = [];

  /** Any number of `platework run` may share a home folder with one server. */
  constructor(home: string, isServer: boolean) {
    this.folder = join(home, 'running');
    mkdirSync(this.folder, { recursive: true });
    removeLeftLocks(this.folder);
    for (const name of isServer ? ['server', process.pid] : [process.pid]) {
      const release = tryLock(this.fileOf(name), PATIENCE_MS);
      if (!release) {
        for (const held of this.releases) held();
        throw new Error(
          `Platework is already running on ${home}. Use that one, stop it, or choose another --home.`
        );
      }
      this.releases.push(release);
    }
  }

  isRunning(pid: number): boolean {
    return pid === process.pid || isLocked(this.fileOf(pid));
  }

  close(): void {
    for (const release of this.releases.splice(0)) release();
    rmSync(this.fileOf(process.pid), { force: true });
  }

  private fileOf(name: string | number): string {
    return join(this.folder, `${name}.lock`);
  }
}
