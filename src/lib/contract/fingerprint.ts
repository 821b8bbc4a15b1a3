import { stepSettings, type StepSettings } from './replies';

/** Changes when a step's task or settings do, so that a save can say which state it replaces. FNV-1a. */
export function fingerprintOf(step: StepSettings & { task_id: number }): string {
  let hash = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(
    JSON.stringify([step.task_id, stepSettings.parse(step)])
  ))
    hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash >>> 0).toString(16);
}
