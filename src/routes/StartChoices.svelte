<script lang="ts">
  import { goto } from '$app/navigation';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import { workbenchAddress } from './addresses';
  import PlateSketch from './PlateSketch.svelte';
  import { startExample } from './quick-start';

  const { isLarge, hasExample }: { isLarge: boolean; hasExample: boolean } = $props();

  const example = new FormErrorHandler();
  const runExample = (): Promise<boolean> =>
    example.attempt(async () => goto(workbenchAddress(await startExample())));
</script>

{#snippet face(icon: string, title: string, text: string, filled: boolean)}
  {#if isLarge}<PlateSketch {filled} />{/if}
  <span class="words">
    <i class="bi bi-{icon} icon-tile" aria-hidden="true"></i>
    <span><b>{title}</b> <span class="muted">{text}</span></span>
  </span>
{/snippet}

<div class="choices">
  {#if hasExample}
    <button class="sheet choice" onclick={runExample} disabled={example.busy}>
      {#if example.busy}
        {@render face(
          'hourglass-split',
          'Preparing the example…',
          'Drawing 24 wells of synthetic cells. This takes a few seconds.',
          true
        )}
      {:else}
        {@render face(
          'play-fill',
          'Run the example',
          'Count and measure nuclei on a synthetic 24-well dose response.',
          true
        )}
      {/if}
    </button>
  {/if}
  <a class="sheet choice" href="/open">
    {@render face(
      'folder2-open',
      'Open my images',
      'Analyse a folder from the microscope, or look at an OME-Zarr plate.',
      false
    )}
  </a>
</div>
<ErrorAlert error={example.alert} />

<style>
  .choices {
    display: grid;
    grid-auto-columns: 1fr;
    grid-auto-flow: column;
    gap: var(--space-4);
  }
  .choice {
    display: flex;
    flex-direction: column;
    align-items: stretch;
    padding: 0;
    color: inherit;
    text-align: left;
    text-decoration: none;
    transition:
      border-color 0.15s,
      box-shadow 0.15s;
  }
  .choice:hover {
    border-color: var(--accent);
    box-shadow: var(--shadow);
  }
  .choice:disabled {
    cursor: progress;
  }
  .words {
    display: flex;
    gap: var(--space-3);
    padding: var(--space-4);
  }
  b {
    display: block;
    font-size: 15px;
    font-weight: 620;
  }
</style>
