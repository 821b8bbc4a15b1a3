import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import Libsql from 'libsql';

/** Another process may be holding a lock only to test it. */
const PATIENCE_MS = 500;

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

export const isServed = (home: string): boolean => isLocked(join(home, 'running', 'server.lock'));

/** Shows other processes on the same home folder that this one lives, and tells which of them do. */
export class Presence {
  readonly folder: string;
  private readonly releases: (() => void)[] = [];

  /** Any number of `platework run` may share a home folder with one server. */
  constructor(home: string, isServer: boolean) {
    this.folder = join(home, 'running');
    mkdirSync(this.folder, { recursive: true });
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
