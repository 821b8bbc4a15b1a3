<script lang="ts">
  const { faults, under }: { faults: Record<string, string>; under: string } = $props();
</script>

{#each Object.entries(faults).filter( ([at]) => `${at}.`.startsWith(`${under}.`) ) as [at, message] (at)}
  <p id="fault-{at}" class="field-error" role="alert">{message}</p>
{/each}

<style>
  p {
    grid-column: 1 / -1;
  }
</style>
