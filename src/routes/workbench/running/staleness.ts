import isEqual from 'fast-deep-equal';
import type { Ran, RanWith } from '$lib/contract/extensions';
import { isConverter } from '$lib/contract/manifest';
import type { LatestJob } from '$lib/contract/replies';
import { productsOf } from '$lib/forms/products';
import { referencesIn } from '$lib/forms/references';
import type { StepDraft } from '../editing/step-draft.svelte';

/** What is known of the steps' latest runs, by their ids. */
export interface History {
  job: LatestJob | undefined;
  ran: Record<string, Ran | undefined>;
  /** Those that read a file or label image which has changed since. */
  withNewInputs: number[];
}

/** Labels and tables, as in `label nuclei`. */
interface Dealings {
  reads: string[];
  writes: string[];
  /** It makes images, or is from a package that does not say what it writes. */
  touchesAll: boolean;
}

const known = new WeakMap<object, Dealings>();

function dealingsOf({ task, forms, body }: StepDraft): Dealings {
  const dealings = known.get(body) ?? {
    reads: [],
    writes: [],
    touchesAll: isConverter(task.type) || Object.keys(task.output_types).length > 0
  };
  if (known.has(body)) return dealings;
  for (const { key, schema } of forms.filter(({ tab }) => tab === 'settings')) {
    const { labels, tables } = productsOf(task, schema, body[key] ?? {}, '');
    dealings.writes.push(
      ...labels.map(({ value }) => `label ${value}`),
      ...tables.map(({ value }) => `table ${value}`)
    );
    dealings.reads.push(
      ...referencesIn(task, schema, body[key] ?? {}).map(({ kind, name }) => `${kind} ${name}`)
    );
    dealings.touchesAll ||= !schema['x-creates'];
  }
  known.set(body, dealings);
  return dealings;
}

function dependsOn(later: StepDraft, earlier: StepDraft): boolean {
  const [own, theirs] = [dealingsOf(later), dealingsOf(earlier)];
  return (
    own.touchesAll ||
    theirs.touchesAll ||
    theirs.writes.some((name) => own.reads.includes(name) || own.writes.includes(name))
  );
}

export const hasChanged = (step: StepDraft, { args, task_id, type_filters }: RanWith): boolean =>
  task_id !== step.task.id ||
  !step.hasArguments(args) ||
  !isEqual(type_filters, step.body.type_filters);

/** For each step that has run, why its results may no longer be what the workflow would give. */
export function stalenessOf(
  steps: StepDraft[],
  { ran, withNewInputs }: History
): (string | undefined)[] {
  const reasons: (string | undefined)[] = [];
  for (const [order, step] of steps.entries()) {
    const own = ran[step.id];
    const sources = steps
      .slice(0, order)
      .flatMap((other, i) =>
        !isConverter(step.task.type) && dependsOn(step, other)
          ? { theirs: ran[other.id], reason: reasons[i] }
          : []
      );
    if (!own) reasons.push(undefined);
    else if (hasChanged(step, own)) reasons.push('Changed since it ran');
    else if (withNewInputs.includes(step.id)) reasons.push('Its inputs have changed');
    else if (
      own.order > order ||
      sources.some(
        ({ theirs, reason }) =>
          reason || !theirs || (theirs.order > own.order && theirs.started < own.started)
      )
    )
      reasons.push('Earlier steps have changed');
    else if (sources.some(({ theirs }) => String(theirs?.started) > own.started))
      reasons.push('Older than an earlier step');
    else reasons.push(undefined);
  }
  return reasons;
}

/** For each step, whether it has yet to give these results for every image: because of itself, or of a step that it depends on. */
export function dueSteps(steps: StepDraft[], history: History): boolean[] {
  const due: boolean[] = [];
  for (const [order, reason] of stalenessOf(steps, history).entries()) {
    const step = steps[order];
    const status = history.job?.task_statuses[step.id];
    const isPartial =
      !!status?.num_failed_images ||
      (status?.num_done_images || Infinity) < (status?.num_available_images ?? 0) ||
      !!history.ran[step.id]?.earlier?.some((run) => hasChanged(step, run));
    const waits =
      !isConverter(step.task.type) && due.some((isDue, i) => isDue && dependsOn(step, steps[i]));
    due.push(!!reason || status?.status !== 'done' || isPartial || waits);
  }
  return due;
}

/** A job runs neighbouring steps, so each stretch of them takes one. */
export function stretchesOf(due: boolean[]): { first: number; last: number }[] {
  return due.flatMap((isDue, first) =>
    isDue && !due[first - 1] ? { first, last: [...due, false].indexOf(false, first) - 1 } : []
  );
}
