import type { ChildProcess } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { constants, setPriority } from 'node:os';

const NICENESS = constants.priority.PRIORITY_BELOW_NORMAL;
/** Linux allows ordinary users one change of a session's priority in this time. */
const RETRY_MS = 100;

/** Linux shares the processors out by session first, so a process that leads its own is not slowed by its niceness. */
function lowerSession(child: ChildProcess): void {
  const timer = setInterval(() => {
    try {
      writeFileSync(`/proc/${child.pid}/autogroup`, String(NICENESS), { flag: 'r+' });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EAGAIN') return;
    }
    clearInterval(timer);
  }, RETRY_MS).unref();
  child.once('exit', () => clearInterval(timer));
}

/** The page, the server and previews come first. `child` must have been started detached. */
export function yieldToOthers(child: ChildProcess): void {
  if (!child.pid) return;
  if (process.platform === 'linux') lowerSession(child);
  try {
    setPriority(child.pid, NICENESS);
  } catch {
    // It has ended already, or runs at a lower priority still.
  }
}
