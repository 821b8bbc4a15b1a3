/** A fault in a store, or in reaching it. The message is for users and names the place. */
export class StoreError extends Error {
  override readonly name = 'StoreError';

  constructor(
    readonly location: string,
    problem: string,
    options?: ErrorOptions
  ) {
    super(`${location} ${problem}`, options);
  }
}

/** The message of anything thrown. */
export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Something that metadata lists was never written. Unlike other faults, trying again will not help. */
export class MissingError extends StoreError {}

/** An array is there, but of a kind that cannot be read. */
export class UnsupportedError extends StoreError {}
