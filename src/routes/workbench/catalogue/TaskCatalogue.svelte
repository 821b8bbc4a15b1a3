<script lang="ts">
  import type { Installed } from '$lib/contract/catalogue';
  import SearchInput from '$lib/ui/SearchInput.svelte';
  import PaneHeading from '../PaneHeading.svelte';
  import { choicesOf, entriesOf, FACETS, searchEntries, type Facet } from './entries';
  import TaskCard from './TaskCard.svelte';

  interface Props {
    tasks: Installed[];
    /** The title of the step that the new one will follow. */
    previous: string | undefined;
    onchoose: (taskId: number) => Promise<void>;
  }

  const { tasks, previous, onchoose }: Props = $props();

  let query = $state('');
  const chosen: Record<Facet, string> = $state({
    category: '',
    modality: '',
    tags: '',
    pkg_name: ''
  });
  const entries = $derived(entriesOf(tasks));
  const shown = $derived(searchEntries(entries, query, chosen));
  let isAdding = false;

  async function choose(taskId: number): Promise<void> {
    // A double click must not add the step twice.
    if (isAdding) return;
    isAdding = true;
    await onchoose(taskId).finally(() => (isAdding = false));
  }
</script>

<div>
  <PaneHeading title="Add a step" />
  <p class="muted small mt-1 mb-0">
    {previous
      ? `It goes after “${previous}”.`
      : 'It goes first. Most workflows start by converting the images from the microscope.'}
  </p>
</div>

<div class="stack" style:--gap="var(--space-2)">
  <form
    role="search"
    onsubmit={(event) => (
      event.preventDefault(),
      query && shown.length > 0 && choose(shown[0][0].id)
    )}
  >
    <SearchInput label="Search the tasks" bind:value={query} takesFocus />
  </form>
  <div class="facets">
    {#each Object.keys(FACETS) as Facet[] as facet (facet)}
      {@const choices = choicesOf(entries, facet)}
      {#if choices.length > (facet === 'modality' ? 0 : 1)}
        <select
          class="form-select form-select-sm"
          aria-label="Filter by {FACETS[facet]}"
          bind:value={chosen[facet]}
        >
          <option value="">Any {FACETS[facet]}</option>
          {#each choices as choice (choice)}<option>{choice}</option>{/each}
        </select>
      {/if}
    {/each}
  </div>
</div>

<ul class="list-unstyled stack m-0" style:--gap="var(--space-2)" aria-label="Tasks">
  {#each shown as entry (entry[0].id)}
    <TaskCard {entry} onchoose={choose} />
  {:else}
    <li class="muted">
      {entries.length > 0
        ? 'No task matches. Try fewer words, or set a filter back to “Any”.'
        : 'No tasks are installed yet.'}
    </li>
  {/each}
</ul>
<a class="small" href="/tasks" data-sveltekit-replacestate="false">Install more tasks</a>

<style>
  .facets {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: var(--space-2);
  }
</style>
