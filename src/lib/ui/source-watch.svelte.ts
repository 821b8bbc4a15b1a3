import { AlertError } from '$lib/client/alert-error';
import { describeSource } from '$lib/client/browser';
import type { SourceQuery, SourceSummary } from '$lib/contract/source-summary';

/** A path that is being typed passes through many that mean nothing. */
const PAUSE_MS = 500;
/** The form's card and its offers ask for the same source at about the same time. */
const SHARED_MS = 2000;

export interface SourceAnswer {
  summary?: SourceSummary;
  error?: AlertError;
}

const pending: Record<string, Promise<SourceAnswer> | undefined> = {};

function ask(query: SourceQuery): Promise<SourceAnswer> {
  const key = JSON.stringify(query);
  return (pending[key] ??= describeSource(query)
    .then(
      (summary) => ({ summary }),
      (failure: unknown) => ({ error: AlertError.from(failure) })
    )
    .finally(() => setTimeout(() => (pending[key] = undefined), SHARED_MS)));
}

/** The source that a form's value names, if it names one yet. */
export function sourceQueryOf(value: unknown): SourceQuery | undefined {
  const { path, pattern, projections } = (value ?? {}) as Record<string, unknown>;
  if (typeof path !== 'string' || !path.trim()) return undefined;
  return {
    path,
    pattern: (typeof pattern === 'string' && pattern.trim()) || undefined,
    projections: projections === true
  };
}

/** What the server finds at each source. Undefined while it looks. Call this while a component starts. */
export function watchSources(queries: () => SourceQuery[]): {
  readonly answers: SourceAnswer[] | undefined;
} {
  const wanted = $derived(JSON.stringify(queries()));
  let latest: { wanted: string; answers: SourceAnswer[] } | undefined = $state.raw();
  let pause = 0;
  $effect(() => {
    const asked = wanted;
    const timer = setTimeout(async () => {
      const answers = await Promise.all((JSON.parse(asked) as SourceQuery[]).map(ask));
      if (asked === wanted) latest = { wanted: asked, answers };
    }, pause);
    pause = PAUSE_MS;
    return () => clearTimeout(timer);
  });
  return {
    get answers() {
      return latest?.wanted === wanted ? latest.answers : undefined;
    }
  };
}
