<!-- @component Says what a workflow needs that is not here, and asks what to do about each such step. -->
<script lang="ts">
  import { packageOf, type Installed } from '$lib/contract/catalogue';
  import { countOf } from '$lib/text/wording';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import LabelledText from '$lib/ui/LabelledText.svelte';
  import type { Choice, ImportReview } from './import-review.svelte';
  import InstallOffer from './InstallOffer.svelte';

  interface Props {
    review: ImportReview;
    suggestedName: string;
    submit: (name: string) => Promise<void>;
    onclose: () => void;
  }

  const { review, suggestedName, submit, onclose }: Props = $props();

  const errors = new FormErrorHandler(['name']);
  let name = $derived(suggestedName);

  const choose = (index: number, choice: Choice | ''): void =>
    void (review.choices = review.choices.with(index, choice || undefined));

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault();
    if (review.undecided > 0)
      errors.handle(
        `Choose what to do with ${countOf(review.undecided, 'more step')}, or install what is missing.`
      );
    else if (!errors.busy) void errors.attempt(() => submit(name));
  }
</script>

{#snippet options(label: string, tasks: Installed[])}
  {#if tasks.length > 0}
    <optgroup {label}>
      {#each tasks as task (task.id)}<option value={task}>
          {task.name}, {packageOf(task)}
        </option>{/each}
    </optgroup>
  {/if}
{/snippet}

<form class="sheet stack p-4" aria-label="Import a workflow" {onsubmit}>
  <div>
    <h2 tabindex="-1" {@attach (heading) => heading.focus()}>
      {review.matches.every(({ exact }) => exact)
        ? 'Ready to import'
        : 'Some steps need your choice'}
    </h2>
    <p class="muted mt-1 mb-0">
      Another version or task may give other results, so none is chosen for you. Settings that it
      does not know will be shown in its form.
    </p>
  </div>
  {#each review.installable as { dormant, ...wanted } (packageOf(wanted))}
    <InstallOffer {wanted} {dormant} oninstalled={() => review.refresh()} />
  {/each}
  {#if review.installable.length > 0}
    <p class="muted small m-0">
      A package's code runs on the server. Install it only if you trust this workflow's source.
    </p>
  {/if}
  <ol class="list-unstyled m-0">
    {#each review.file.steps as { task, settings }, index (index)}
      {@const { exact, problem, alternatives } = review.matches[index]}
      <li>
        <div>
          <b class="fw-semibold d-block">{index + 1}. {settings.alias ?? task.name}</b>
          <span class="small" class:muted={exact} class:problem>
            {problem ?? packageOf(exact ?? task)}
          </span>
        </div>
        {#if exact}
          <span class="muted small text-end">
            <i class="bi bi-check-lg" aria-hidden="true"></i> Installed
          </span>
        {:else}
          <select
            class="form-select"
            aria-label="Task for step {index + 1}"
            bind:value={() => review.choices[index] ?? '', (choice) => choose(index, choice)}
          >
            <option value="">Choose…</option>
            <option value="omit">Leave this step out</option>
            {@render options('The same task', alternatives)}
            {@render options(
              'Other tasks',
              review.installed.filter((each) => !alternatives.includes(each))
            )}
          </select>
        {/if}
      </li>
    {/each}
  </ol>
  <LabelledText label="Name of the new workflow" bind:value={name} error={errors.fields.name} />
  <ErrorAlert error={errors.alert} />
  <div class="d-flex gap-2">
    <button class="btn btn-primary">Import</button>
    <button type="button" class="btn btn-plain" onclick={onclose}>Cancel</button>
    {#if review.undecided > 1}
      <button
        type="button"
        class="btn btn-plain ms-auto"
        onclick={() => (review.choices = review.choices.map((choice) => choice ?? 'omit'))}
      >
        Leave out all {review.undecided} undecided steps
      </button>
    {/if}
  </div>
</form>

<style>
  h2 {
    outline: none;
  }
  li {
    display: grid;
    grid-template-columns: minmax(0, 3fr) minmax(0, 2fr);
    align-items: center;
    gap: var(--space-4);
    padding: var(--space-2) 0;
    border-top: 1px solid var(--line);
    overflow-wrap: anywhere;
  }
  .problem {
    color: var(--warning);
  }
  select {
    text-overflow: ellipsis;
  }
</style>
