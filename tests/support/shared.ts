import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));

/** A path inside the folder of public test data that sits beside the checkout. */
export const shared = (...parts) => join(projectRoot, '..', 'shared', ...parts);

/** Tests on real data skip when this is true. CI must never skip them. */
export const sharedIsMissing = !existsSync(shared('data'));
if (sharedIsMissing && process.env.PLATEWORK_REQUIRE_SHARED) {
  throw new Error(`The test data is required here, but ${shared('data')} does not exist.`);
}

export const cardioFolder = shared('data/raw/cellvoyager-cardio-rebuilt');
