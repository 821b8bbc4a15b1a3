export function isAlive(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** What tasks and installers get of our environment: all but the token. */
export function inheritedEnvironment(): NodeJS.ProcessEnv {
  const { PLATEWORK_TOKEN, ...inherited } = process.env;
  return inherited;
}
