<!-- @component The ways into the measurements and the metadata, and back out of an edit. -->
<script lang="ts">
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import type { Edits } from '../edit/edits.svelte';
  import type { Analysis } from '../measure/analysis.svelte';

  const {
    analysis,
    edits,
    onedit
  }: { analysis: Analysis; edits: Edits; onedit: () => Promise<void> } = $props();

  const errors = new FormErrorHandler();
  const { latest, interrupted } = $derived(edits.status);
</script>

<div class="stack" style:--gap="var(--space-1)" style:grid-area="tools">
  <div class="d-flex gap-1">
    <button
      class="btn btn-quiet btn-sm flex-fill"
      data-opens="measurements"
      aria-expanded={!!analysis.settings.tab}
      onclick={() => analysis.toggle()}
    >
      <i class="bi bi-bar-chart" aria-hidden="true"></i> Measurements
    </button>
    <button
      class="btn btn-quiet btn-sm flex-fill"
      data-opens="metadata"
      onclick={() => errors.attempt(onedit)}
    >
      <i class="bi bi-card-text" aria-hidden="true"></i> Metadata
    </button>
  </div>
  {#if interrupted}
    <div class="notice notice-warning d-block" role="alert">
      A save was interrupted, so only some images may have it: {interrupted}.
      <div class="d-flex flex-wrap gap-2 mt-2">
        {#each [['finish', 'Finish it'], ['roll-back', 'Roll it back']] as const as [way, name] (way)}
          <button
            class="btn btn-quiet btn-sm"
            disabled={errors.busy}
            onclick={() => errors.attempt(() => edits.recover(way))}
          >
            {name}
          </button>
        {/each}
      </div>
    </div>
  {:else if latest && !edits.readOnly}
    <div class="d-flex align-items-center">
      <span class="muted small text-truncate flex-fill" title={latest.summary}>
        Last edit: {latest.summary}
      </span>
      <button
        class="btn btn-plain btn-sm"
        aria-label="Undo the last edit of the store"
        disabled={errors.busy}
        onclick={() => errors.attempt(() => edits.undo(latest.id))}
      >
        <i class="bi bi-arrow-counterclockwise" aria-hidden="true"></i> Undo
      </button>
    </div>
  {/if}
  <ErrorAlert error={errors.alert} ondismiss={() => errors.clear()} />
</div>

<style>
  [aria-expanded='true'] {
    border-color: var(--accent);
    color: var(--accent);
  }
  @container viewer (width < 900px) {
    .btn-quiet {
      padding-inline: var(--space-1);
    }
    .btn-quiet .bi {
      display: none;
    }
  }
</style>
