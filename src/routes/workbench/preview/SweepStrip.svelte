<!-- @component One argument at several values, side by side. A click adopts one. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { PreviewRequest } from '$lib/contract/rehearsal';
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { StepDraft } from '../editing/step-draft.svelte';
  import type { WorkflowEditor } from '../editing/workflow-editor.svelte';
  import type { Look } from './look.svelte';
  import { adopting, parseValues, suggestedValues, type Sweepable } from './sweep';
  import SweepThumbnail from './SweepThumbnail.svelte';

  interface Props {
    step: StepDraft;
    editor: WorkflowEditor;
    choices: Sweepable[];
    request: PreviewRequest | undefined;
    revision: string;
    look: Look;
    onclose: () => void;
  }

  const { step, editor, choices, request, revision, look, onclose }: Props = $props();

  let title: string | undefined = $state();
  const argument = $derived(
    choices.find((each) => each.title === title) ??
      choices.find(({ value }) => value != null) ??
      choices[0]
  );
  const chosen = $derived(argument.title);
  // They stay while one of them is adopted.
  let values = $derived(chosen ? untrack(() => suggestedValues(argument)) : []);
  let problem: string = $derived(chosen && '');

  function type(text: string): void {
    const parsed = parseValues(text);
    problem = 'problem' in parsed ? parsed.problem : '';
    if (Array.isArray(parsed)) values = parsed;
  }

  const requestFor = (value: unknown): PreviewRequest | undefined =>
    request && {
      ...request,
      steps: request.steps.with(-1, {
        ...request.steps[request.steps.length - 1],
        ...adopting(step, argument, value)
      })
    };

  function nameOf(value: unknown): string {
    const { schema } = argument;
    return (
      schema['x-labels']?.[schema.enum?.indexOf(value) ?? -1] ??
      [value, schema['x-unit'] ?? []].flat().join(' ')
    );
  }
</script>

<section class="sweep" aria-label="Sweep">
  <div class="d-flex gap-2">
    <select
      class="form-select form-select-sm"
      aria-label="Setting to sweep"
      bind:value={() => chosen, (next) => (title = next)}
    >
      {#each choices as each (each.key + each.path)}<option>{each.title}</option>{/each}
    </select>
    {#if !argument.schema.enum}
      <input
        class="form-control form-control-sm"
        aria-label="Values to try"
        aria-invalid={!!problem}
        value={values.join(', ')}
        onchange={({ currentTarget }) => type(currentTarget.value)}
      />
    {/if}
    <IconButton icon="x-lg" label="Close the sweep" onclick={onclose} />
  </div>
  {#if problem}<p class="field-error" role="alert">{problem}</p>{/if}
  <div class="thumbnails">
    {#each values as value (value)}
      <SweepThumbnail
        request={requestFor(value)}
        {revision}
        {look}
        name={nameOf(value)}
        isCurrent={value === argument.value}
        onadopt={() =>
          editor.editAtOnce(step, { ...step.settings, ...adopting(step, argument, value) })}
      />
    {/each}
  </div>
</section>

<style>
  .sweep {
    display: grid;
    gap: var(--space-2);
  }
  .thumbnails {
    display: grid;
    grid-auto-columns: minmax(0, 1fr);
    grid-auto-flow: column;
    gap: var(--space-1);
  }
</style>
