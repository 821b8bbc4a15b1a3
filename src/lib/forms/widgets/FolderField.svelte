<script lang="ts">
  import FolderBrowser from '$lib/ui/FolderBrowser.svelte';
  import type { FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import SuggestingInput from './SuggestingInput.svelte';

  const field: FieldProps = $props();

  let isBrowsing = $state(false);
  let browseButton: HTMLButtonElement | undefined = $state();

  function choose(path: string): void {
    field.onchange(path);
    isBrowsing = false;
    browseButton?.focus();
  }
</script>

<FieldFrame {field}>
  {#snippet children(control)}
    <div class="d-flex gap-2">
      <SuggestingInput
        {...control}
        value={field.value}
        title={String(field.value ?? '')}
        ontext={field.onchange}
      />
      <button
        type="button"
        class="btn btn-quiet"
        aria-expanded={isBrowsing}
        bind:this={browseButton}
        onclick={() => (isBrowsing = !isBrowsing)}
      >
        Browse
      </button>
    </div>
    {#if isBrowsing}
      <FolderBrowser start={String(field.value ?? '')}>
        {#snippet actions(path)}
          <button type="button" class="btn btn-primary btn-sm" onclick={() => choose(path)}>
            Use this folder
          </button>
        {/snippet}
      </FolderBrowser>
    {/if}
  {/snippet}
</FieldFrame>
