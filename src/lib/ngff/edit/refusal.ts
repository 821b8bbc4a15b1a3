export interface Fault {
  /** A path into the request. */
  at: (string | number)[];
  message: string;
}

/** An edit that breaks a rule. */
export class Refusal extends Error {
  constructor(readonly faults: Fault[]) {
    super(faults.map(({ message }) => message).join(' '));
  }
}

/** The store is no longer as the user saw it. */
export class Conflict extends Error {}

/** Throws if there are any. A plate repeats a fault in each well, so each field keeps its first. */
export function refuse(faults: Fault[]): void {
  const byField = new Map<string, Fault>();
  for (const fault of faults) byField.set(fault.at.join(), byField.get(fault.at.join()) ?? fault);
  if (byField.size > 0) throw new Refusal([...byField.values()]);
}
