<!-- @component The title of the middle column. It takes the focus when whatever opened the pane has gone. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const { title, children }: { title: string; children?: Snippet } = $props();

  function catchFocus(heading: HTMLElement): void {
    if (document.activeElement === document.body && navigator.userActivation?.hasBeenActive)
      heading.focus();
  }
</script>

<header class="d-flex align-items-center">
  <h2 class="flex-fill" tabindex="-1" {@attach catchFocus}>{title}</h2>
  {@render children?.()}
</header>

<style>
  h2 {
    min-width: 0;
    outline: none;
    overflow-wrap: anywhere;
  }
</style>
