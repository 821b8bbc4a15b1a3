<script lang="ts">
  import IconButton from '$lib/ui/IconButton.svelte';

  interface Props {
    /** Why parts of the picture are missing. */
    problems: string[];
    notes: string[];
    retry: () => void;
  }

  const { problems, notes, retry }: Props = $props();

  let dismissed: string[] = $state([]);
  const unread = $derived(notes.filter((note) => !dismissed.includes(note)));
</script>

<div class="notices">
  {#if problems.length > 0}
    <div class="notice notice-error" role="alert">
      <span class="flex-fill">
        {problems[0]}{problems.length > 1 ? ` And ${problems.length - 1} more.` : ''}
      </span>
      <button class="btn btn-quiet btn-sm" onclick={retry}>Try again</button>
    </div>
  {/if}
  {#if unread.length > 0}
    <div class="notice notice-warning" role="status">
      <span class="flex-fill">{unread.slice(0, 3).join('\n')}</span>
      <IconButton
        icon="x-lg"
        label="Dismiss"
        onclick={() => dismissed.push(...unread.slice(0, 3))}
      />
    </div>
  {/if}
</div>

<style>
  .notices {
    position: absolute;
    inset: 32px auto auto 32px;
    display: grid;
    gap: var(--space-2);
    max-width: min(560px, 100% - 210px);
  }
  .notice {
    align-items: center;
  }
</style>
