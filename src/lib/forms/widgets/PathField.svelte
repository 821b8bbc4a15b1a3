<script lang="ts">
  import { unquoted } from '$lib/text/paths';
  import FolderBrowser from '$lib/ui/FolderBrowser.svelte';
  import { emptied, placeholderOf } from '../changes';
  import type { FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import ComboInput from '../inputs/ComboInput.svelte';

  const { field, onchange, actions }: FieldProps = $props();

  let isBrowsing = $state(false);
  let browseButton: HTMLButtonElement | undefined = $state();
  const text = $derived(String(field.value ?? ''));

  function choose(path: string): void {
    onchange(path);
    isBrowsing = false;
    browseButton?.focus();
  }

  function read(typed: string): void {
    // A typed space may be followed by more of the name, but a pasted one is litter.
    const isPasted = typed.length > text.length + 1 || !typed.startsWith(text.slice(0, 1));
    onchange(unquoted(isPasted ? typed.trim() : typed) || emptied(field));
  }
</script>

<FieldFrame {field} {onchange} {actions}>
  {#snippet children(control)}
    <div class="d-flex gap-2">
      <ComboInput
        {...control}
        {text}
        title={text}
        placeholder={placeholderOf(field)}
        ontext={read}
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
      <FolderBrowser start={text} onfile={field.role === 'file' ? choose : undefined}>
        {#snippet actions(path)}
          <button type="button" class="btn btn-primary btn-sm" onclick={() => choose(path)}>
            Use this folder
          </button>
        {/snippet}
      </FolderBrowser>
    {/if}
  {/snippet}
</FieldFrame>
