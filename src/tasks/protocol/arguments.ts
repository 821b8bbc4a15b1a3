import { z } from 'zod';
import { quoteAll } from '$lib/text/wording';
import { isObject } from '$lib/zarr/json';

/** A refusal that says which argument is to blame, so that a form can show it there. */
export class ArgumentError extends Error {
  constructor(
    readonly argument: string,
    message: string
  ) {
    super(message);
  }
}

/** Fractal's clients write null for an argument that is not set. */
export function withoutNulls(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (!isObject(value)) return value;
  const entries = Object.entries(value).filter(([, member]) => member !== null);
  return Object.fromEntries(entries.map(([key, member]) => [key, withoutNulls(member)]));
}

function describe(issue: z.core.$ZodIssue): string {
  const name = z.core.toDotPath(issue.path);
  if (issue.code === 'unrecognized_keys') {
    const known = issue.path.length > 0 ? ` in "${name}"` : '';
    return `There is no argument ${quoteAll(issue.keys)}${known}.`;
  }
  if (issue.code === 'invalid_type' && issue.input === undefined) {
    return `The argument "${name}" is required.`;
  }
  return `${name ? `The argument "${name}" is` : 'The arguments are'} not valid: ${issue.message.replace(/\.?$/, '.')}`;
}

export function parseArguments<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(withoutNulls(input), { reportInput: true });
  if (result.success) return result.data;
  throw new Error(result.error.issues.map(describe).join(' '));
}
