import type { CheckRequest } from '$lib/contract/rehearsal';
import type { StepDraft } from './editing/step-draft.svelte';

/** A step as checks and previews are told of it. */
export const plannedOf = ({ task, body }: StepDraft): CheckRequest['steps'][number] => ({
  task_id: task.id,
  args_non_parallel: body.args_non_parallel,
  args_parallel: body.args_parallel,
  type_filters: body.type_filters
});
