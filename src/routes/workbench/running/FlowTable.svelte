<!-- @component Which images each step gets, how many, and what it makes of them. -->
<script lang="ts">
  import { describeTypes } from '$lib/contract/type-flow';
  import type { StepDraft } from '../editing/step-draft.svelte';
  import { describeCount, type Forecast } from './forecast';

  const {
    steps,
    forecasts,
    current
  }: { steps: StepDraft[]; forecasts: Forecast[]; current?: StepDraft } = $props();
</script>

<ol class="sheet" aria-label="Images for each step">
  {#each forecasts as forecast, index (index)}
    {@const { gets, makes, images, isSkipped } = forecast}
    <li class:muted={isSkipped} class:current={steps[index] === current}>
      <span class="fw-medium text-truncate">{index + 1}. {steps[index]?.title}</span>
      <span class="count" class:none={images?.length === 0}>{describeCount(forecast)}</span>
      <span class="muted small types">
        {gets
          ? `Takes: ${describeTypes(gets) || 'all images'}`
          : 'Reads files from the microscope'}{describeTypes(makes) &&
          `. Makes: ${describeTypes(makes)}`}
      </span>
    </li>
  {/each}
</ol>

<style>
  ol {
    margin: 0;
    padding: 0;
  }
  li {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    column-gap: var(--space-2);
    padding: 6px var(--space-3);
  }
  li + li {
    border-top: 1px solid var(--line);
  }
  .current {
    background: var(--accent-soft);
  }
  .count {
    font-size: 13px;
    font-variant-numeric: tabular-nums;
  }
  .none {
    color: var(--danger);
    font-weight: 600;
  }
  .types {
    grid-column: 1 / -1;
  }
</style>
