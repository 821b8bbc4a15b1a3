<!-- @component Runs some of the steps, on some of the images. -->
<script lang="ts">
  import { page } from '$app/state';
  import {
    filterChoices,
    type AttributeFilters,
    type AttributeValue,
    type ListedImage
  } from '$lib/contract/images';
  import { withValue } from '$lib/forms/schema';
  import { inWords } from '$lib/forms/wording';
  import { countOf } from '$lib/text/wording';
  import type { StepDraft } from '../editing/step-draft.svelte';
  import PaneHeading from '../PaneHeading.svelte';
  import FlowTable from './FlowTable.svelte';
  import type { Forecast, RunPlan } from './forecast';
  import type { JobWatcher } from './job-watcher.svelte';
  import { gridOf, toggled } from './well-grid';
  import WellPicker from './WellPicker.svelte';

  interface Props {
    plan: RunPlan;
    steps: StepDraft[];
    images: ListedImage[];
    forecasts: Forecast[];
    watcher: JobWatcher;
    onrun: () => void;
  }

  let { plan = $bindable(), steps, images, forecasts, watcher, onrun }: Props = $props();

  const accounts: string[] = $derived(page.data.user?.slurm_accounts ?? []);
  const choices = $derived(filterChoices(images).attributes);
  const grid = $derived(gridOf(choices.well ?? []));
  const last = $derived(Math.min(plan.last, steps.length - 1));
  const first = $derived(Math.min(plan.first, last));
  const wells = $derived((plan.attributes.well ?? []) as string[]);
  const starved = $derived(forecasts.findIndex((each) => each.images?.length === 0));
  const converts = $derived(forecasts.some(({ gets, isSkipped }) => !gets && !isSkipped));

  function choose(name: string, values: AttributeValue[]): void {
    plan = {
      ...plan,
      attributes: withValue(
        plan.attributes,
        name,
        values.length > 0 ? values : undefined
      ) as AttributeFilters
    };
  }

  const setFirst = (index: number): void =>
    void (plan = { ...plan, first: index, last: Math.max(index, plan.last) });
  const setLast = (index: number): void =>
    void (plan = { ...plan, first: Math.min(index, first), last: index });
</script>

{#snippet bound(label: string, index: number, set: (index: number) => void)}
  <label class="fw-medium bound">
    {label}
    <select class="form-select" bind:value={() => index, set}>
      {#each steps as step, each (step)}<option value={each}>
          {each + 1}. {step.title}
        </option>{/each}
    </select>
  </label>
{/snippet}

<PaneHeading title="Choose what to run" />

<div class="stack" style:--gap="var(--space-2)">
  {@render bound('From step', first, setFirst)}
  {@render bound('To step', last, setLast)}
  {#if accounts.length > 1}
    <label class="fw-medium bound">
      Account
      <select
        class="form-select"
        bind:value={
          () => watcher.slurmAccount ?? accounts[0], (name) => watcher.chooseAccount(name)
        }
      >
        {#each accounts as name (name)}<option>{name}</option>{/each}
      </select>
    </label>
  {/if}
</div>

{#if grid}
  <div class="stack" style:--gap="var(--space-1)">
    <div class="d-flex align-items-baseline gap-2">
      <span class="fw-medium me-auto">Wells</span>
      <span class="muted small" role="status">
        {wells.length > 0
          ? `${wells.length} of ${countOf(choices.well.length, 'well')}`
          : 'All. Click or drag to pick some.'}
      </span>
      {#if wells.length > 0}<button class="link-button small" onclick={() => choose('well', [])}>
          Clear
        </button>{/if}
    </div>
    <WellPicker {grid} chosen={wells} onchange={(next) => choose('well', next)} />
  </div>
{:else if images.length === 0}
  <p class="muted small m-0">Wells can be picked here once the images are converted.</p>
{/if}

{#each Object.entries(choices).filter(([name, values]) => values.length > 1 && (name !== 'well' || !grid)) as [name, values] (name)}
  {@const chosen = plan.attributes[name] ?? []}
  <div class="d-flex flex-wrap align-items-center gap-1" role="group" aria-label={inWords(name)}>
    <span class="fw-medium me-1">{inWords(name)}</span>
    {#each values as value (value)}
      <button
        class="chip mw-100"
        aria-pressed={chosen.includes(value)}
        onclick={() => choose(name, toggled(chosen, [value]))}
      >
        <span class="text-truncate">{value}</span>
      </button>
    {/each}
  </div>
{/each}

<FlowTable {steps} {forecasts} />
{#if starved >= 0}
  <p class="notice notice-warning m-0" role="status">
    Step {starved + 1} would get no images, and fail. {plan.attributes.plate && starved > first
      ? 'A step that makes new images puts them in another plate, so pick both plates or none.'
      : 'Pick more, or start at an earlier step.'}
  </p>
{:else if converts && Object.keys(plan.attributes).length > 0}
  <p class="muted small m-0">
    Converting reads all files. Your choice applies to the steps after it.
  </p>
{/if}

<button class="btn btn-primary" disabled={watcher.isRunning || steps.length === 0} onclick={onrun}>
  <i class="bi bi-play-fill" aria-hidden="true"></i>
  Run {first === last ? `step ${first + 1}` : `steps ${first + 1} to ${last + 1}`}{wells.length > 0
    ? ` on ${countOf(wells.length, 'well')}`
    : ''}
</button>

<style>
  .bound {
    display: grid;
    grid-template-columns: 80px minmax(0, 1fr);
    align-items: center;
  }
  select {
    text-overflow: ellipsis;
  }
  .btn {
    position: sticky;
    bottom: calc(-1 * var(--space-3));
    box-shadow: 0 0 0 var(--space-3) var(--surface);
  }
</style>
