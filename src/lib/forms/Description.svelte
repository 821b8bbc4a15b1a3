<!-- @component A field's description. A long one shows its first sentence until asked. -->
<script lang="ts">
  const { text, title }: { text: string; title: string } = $props();

  const LONG = 150;

  let isWhole = $state(false);
  const opening = $derived(
    text.length <= LONG
      ? text
      : (/^.{20,150}?(?<!e\.g|i\.e)\.(?=\s+[A-Z])/s.exec(text)?.[0] ??
          `${text.slice(0, 110).replace(/\s+\S*$/, '')}…`)
  );
</script>

<p class="muted small m-0">
  {#each (isWhole ? text : opening).split('`') as part, index (index)}
    {#if index % 2}<code>{part}</code>{:else}{part}{/if}
  {/each}
  {#if opening !== text}
    <button
      type="button"
      class="link-button"
      aria-label="{isWhole ? 'Less' : 'More'} about {title}"
      onclick={() => (isWhole = !isWhole)}
    >
      {isWhole ? 'Less' : 'More'}
    </button>
  {/if}
</p>

<style>
  p {
    overflow-wrap: anywhere;
  }
</style>
