<!-- @component Walks the server's folders. `actions` offers what can be done with the open one. -->
<script lang="ts">
  import { onMount, type Snippet } from 'svelte';
  import { listFolder } from '$lib/client/browser';
  import type { FolderListing } from '$lib/contract/folders';
  import { unquoted } from '$lib/text/paths';
  import { countOf } from '$lib/text/wording';
  import ErrorAlert from './ErrorAlert.svelte';
  import { FormErrorHandler } from './form-error-handler.svelte';
  import IconButton from './IconButton.svelte';

  interface Props {
    start?: string;
    actions: Snippet<[string, FolderListing]>;
    /** With this, files are listed and can be chosen. */
    onfile?: (path: string) => void;
    chosenFile?: string;
    /** `file` is one of its files, if that is what was asked for. */
    onenter?: (listing: FolderListing, file?: string) => void;
  }

  const { start, actions, onfile, chosenFile, onenter }: Props = $props();

  const errors = new FormErrorHandler();
  let listing: FolderListing | undefined = $state.raw();
  let typed = $derived(listing?.path ?? '');
  let list: HTMLElement;
  const folders = $derived(listing?.folders ?? []);

  const open = (path: string | null): Promise<boolean> =>
    errors.attempt(async () => {
      listing = await listFolder(path, !!onfile);
      onenter?.(listing, listing.file);
    });

  async function enter(path: string | null): Promise<void> {
    await open(path);
    // The button that was pressed has gone, and the keyboard needs somewhere to go on from.
    list.focus();
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key !== 'Enter') return;
    event.preventDefault();
    void open(unquoted(typed.trim()) || null);
  }

  onMount(async () => {
    if (!start || !(await open(start))) await open(null);
  });
</script>

<div class="browser" role="group" aria-label="Folder browser">
  <div class="bar">
    <IconButton
      icon="arrow-up"
      label="Up one folder"
      disabled={!listing?.path}
      onclick={() => enter(listing?.parent ?? null)}
    />
    <input
      class="form-control form-control-sm"
      aria-label="Go to path"
      placeholder="Type a path and press Enter"
      bind:value={typed}
      {onkeydown}
    />
  </div>
  <ErrorAlert error={errors.alert} />
  <ul bind:this={list} tabindex="-1">
    {#each folders as { name, path, isStore } (path)}
      <li>
        <button type="button" onclick={() => enter(path)} title={path}>
          <i class="bi bi-{isStore ? 'grid-3x3-gap-fill' : 'folder'}" aria-hidden="true"></i>
          <span class="text-truncate">{name}</span>
        </button>
      </li>
    {:else}
      {#if listing && !listing.files?.length}
        <li class="muted p-3">
          {listing.isStore ? 'This is a Zarr store.' : 'No folders inside.'}
        </li>
      {/if}
    {/each}
    {#each listing?.files ?? [] as { name, path } (path)}
      <li>
        <button
          type="button"
          onclick={() => onfile?.(path)}
          title={path}
          aria-current={path === chosenFile}
        >
          <i class="bi bi-file-earmark" aria-hidden="true"></i>
          <span class="text-truncate">{name}</span>
        </button>
      </li>
    {/each}
  </ul>
  {#if listing?.path}
    <div class="bar foot">
      <span class="muted small flex-fill">
        {listing.imageFiles > 0 ? countOf(listing.imageFiles, 'image file') : ''}
      </span>
      {@render actions(listing.path, listing)}
    </div>
  {/if}
</div>

<style>
  .browser {
    overflow: hidden;
    border: 1px solid var(--line);
    border-radius: var(--radius-large);
    background: var(--surface);
  }
  .bar {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    padding: var(--space-2);
    border-bottom: 1px solid var(--line);
  }
  .foot {
    padding-left: var(--space-3);
    border-top: 1px solid var(--line);
    border-bottom: 0;
  }
  ul {
    max-height: var(--browser-height, 220px);
    margin: 0;
    padding: var(--space-1);
    overflow: auto;
    list-style: none;
    outline: none;
  }
  li button {
    display: flex;
    gap: var(--space-2);
    width: 100%;
    padding: 6px var(--space-2);
    border: 0;
    border-radius: var(--radius);
    background: none;
    color: inherit;
  }
  li button:hover {
    background: var(--hover);
  }
  li button[aria-current='true'] {
    background: var(--accent-soft);
  }
  i {
    color: var(--accent);
  }
</style>
