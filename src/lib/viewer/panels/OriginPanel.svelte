<!-- @component Which task made the image in the middle and each of its labels and tables, from what, and with which settings. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { Latest } from '$lib/ui/latest.svelte';
  import type { Navigation } from '../navigation.svelte';
  import type { ViewerState } from '../viewer-state.svelte';

  const { viewer, navigation }: { viewer: ViewerState; navigation: Navigation } = $props();

  let isOpen = $state(false);
  const origins = new Latest(() =>
    isOpen && viewer.survey ? untrack(() => viewer.store.originsNear(navigation.middle)) : undefined
  );

  /** A line for each value, named by the way to it. */
  function settingsIn(value: unknown, path = ''): [name: string, text: string][] {
    if (typeof value !== 'object' || value === null) return [[path, String(value)]];
    return Object.entries(value).flatMap(([key, member]) =>
      settingsIn(
        member,
        `${path} ${Array.isArray(value) ? Number(key) + 1 : key.replaceAll('_', ' ')}`.trim()
      )
    );
  }
</script>

<details class="panel-section small" bind:open={isOpen}>
  <summary class="eyebrow">How it was made</summary>
  {#each isOpen ? (origins.value ?? []) : [] as { title, made } (title)}
    {#if made}
      <details>
        <summary>{title} <span class="muted">by {made.task}</span></summary>
        <dl class="panel-details">
          {#each [['version', made.version], ...made.inputs.map( ({ kind, name }) => [`from ${kind}`, name] ), ...settingsIn(made.arguments)] as [name, text], index (index)}
            <div>
              <dt>{name}</dt>
              <dd>{text}</dd>
            </div>
          {/each}
        </dl>
      </details>
    {:else}
      <p>{title} <span class="muted">has no record</span></p>
    {/if}
  {/each}
</details>

<style>
  details details,
  p {
    margin: 0;
    overflow-wrap: anywhere;
  }
  summary {
    padding-block: 3px;
  }
  p {
    padding: 3px 0 3px 1.06em;
  }
  dl {
    gap: 2px;
  }
  dt,
  dd {
    display: inline;
    font-weight: 400;
  }
  dt {
    color: var(--muted);
  }
</style>
