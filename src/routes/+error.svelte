<script lang="ts">
  import { page } from '$app/state';
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
</script>

<TopBar trail={[{ name: 'Not available' }]} />
<main class="page">
  <div role="alert">
    <EmptyState
      icon="signpost-split"
      title="This page cannot be shown"
      text={page.error?.message ?? ''}
    >
      <a class="btn btn-primary" href="/">Go to your projects</a>
    </EmptyState>
  </div>
</main>
