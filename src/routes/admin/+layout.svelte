<script lang="ts">
  import { page } from '$app/state';
  import { inWords } from '$lib/forms/wording';
  import TopBar from '$lib/ui/TopBar.svelte';
  import type { LayoutProps } from './$types';

  const { children }: LayoutProps = $props();

  const PARTS = ['users', 'groups', 'jobs', 'packages', 'resources', 'profiles'];
</script>

<TopBar trail={[{ name: 'Administration' }]} />
<main class="page pt-4" style:--page-width="960px">
  <nav class="tabs gap-4" aria-label="Parts of the administration">
    {#each PARTS as name (name)}
      <a
        href="/admin/{name}"
        aria-current={page.url.pathname.split('/')[2] === name ? 'page' : undefined}
      >
        {inWords(name)}
      </a>
    {/each}
  </nav>
  {@render children()}
</main>
