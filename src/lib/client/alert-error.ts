import { z } from 'zod';

const located = z.object({ loc: z.array(z.union([z.string(), z.number()])), msg: z.string() });

const importOutcome = z.object({
  outcome: z.string(),
  pkg_name: z.string(),
  version: z.string().nullish(),
  task_name: z.string(),
  available_tasks: z.array(z.object({ version: z.string() })).default([])
});

const errorBody = z.object({
  detail: z.union([z.string().min(1), z.array(z.union([z.string(), located])).min(1)]),
  data: z.array(importOutcome).optional().catch(undefined)
});

/** One thing that is wrong. `field` is a dotted path into the request, such as `channels.0.label`. */
export interface Problem {
  field?: string;
  message: string;
}

function describeMissingTask(step: z.infer<typeof importOutcome>, index: number): Problem[] {
  if (step.outcome === 'success') return [];
  const wanted = [step.pkg_name, step.version].filter(Boolean).join(' ');
  const versions = step.available_tasks.map(({ version }) => version).join(', ');
  const advice = versions ? `Installed versions: ${versions}.` : 'Check its name and its package.';
  const message = `Step ${index + 1} needs "${step.task_name}" from ${wanted}, which is not installed. ${advice}`;
  return [{ message }];
}

function problemsIn(reason: unknown): Problem[] {
  if (typeof reason === 'string') return [{ message: reason }];
  const body = errorBody.safeParse(reason);
  if (!body.success) return [{ message: JSON.stringify(reason) }];
  const { detail, data } = body.data;
  if (detail === '[HAS_ERROR_DATA]') {
    const missing = data?.flatMap(describeMissingTask) ?? [];
    return missing.length > 0 ? missing : [{ message: JSON.stringify(reason) }];
  }
  return [detail].flat().map((entry) => {
    if (typeof entry === 'string') return { message: entry };
    const path = entry.loc.slice(1).filter((part) => part !== '__root__');
    return { field: path.join('.') || undefined, message: entry.msg.replace(/^Value error, /, '') };
  });
}

export function describeProblem({ field, message }: Problem): string {
  return field ? `${field}: ${message}` : message;
}

/** An error to show to the user. `reason` is a message, or the body of a failed reply. */
export class AlertError extends Error {
  override readonly name = 'AlertError';
  readonly problems: Problem[];

  constructor(
    readonly reason: unknown,
    readonly status?: number
  ) {
    const problems = problemsIn(reason);
    super(problems.map(describeProblem).join('\n'));
    this.problems = problems;
  }

  /** A refusal would only come again, but a server or a sign-in may be back soon. */
  get mayPass(): boolean {
    return this.status === undefined || [401, 429].includes(this.status) || this.status >= 500;
  }

  static async fromResponse(response: Response): Promise<AlertError> {
    const { status } = response;
    const fallback = `The server answered with error ${status}. Try again, and see its log if this persists.`;
    return new AlertError((await response.json().catch(() => null)) ?? fallback, status);
  }

  static from(error: unknown): AlertError {
    if (error instanceof AlertError) return error;
    return new AlertError(error instanceof Error ? error.message : error);
  }
}

/** For `.catch`: turns a 404 into undefined. */
export function unlessMissing(error: unknown): undefined {
  if (error instanceof AlertError && error.status === 404) return undefined;
  throw error;
}

/** A page's own objection, which is shown beside a field as the server's would be. */
export function fieldError(field: string, msg: string): AlertError {
  return new AlertError({ detail: [{ loc: ['body', field], msg }] }, 422);
}
