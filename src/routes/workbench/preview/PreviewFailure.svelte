<script lang="ts">
  import type { Previewing } from './previewing.svelte';

  const { previewing }: { previewing: Previewing } = $props();

  const failure = $derived(previewing.trial.answer?.failure);
  const culprit = $derived(previewing.steps().slice(0, -1)[failure?.step ?? -1]);
</script>

{#if failure}
  <div class="notice notice-error" role="alert">
    <i class="bi bi-exclamation-circle-fill" aria-hidden="true"></i>
    <span class="flex-fill">
      <b class="d-block fw-semibold">
        The preview failed{culprit ? ` at “${culprit.title}”` : ''}
      </b>{failure.message}
    </span>
    <button class="btn btn-plain btn-sm" onclick={() => previewing.tryAgain()}>Try again</button>
  </div>
{/if}
