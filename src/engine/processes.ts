export const HAS_GROUPS = process.platform !== 'win32';

/** Signals a process that leads a group, and all that it has started. */
export function signalGroup(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(HAS_GROUPS ? -pid : pid, signal);
  } catch {
    // They have all ended.
  }
}
