<script lang="ts">
  import { countOf } from '$lib/text/wording';

  const { count = 0, isLog }: { count?: number; isLog?: boolean } = $props();
</script>

{#if count > 0}
  <span class="muted small">
    {countOf(count, 'row')} left out: no value{isLog ? ' above 0' : ''}
  </span>
{/if}
