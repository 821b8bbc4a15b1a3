<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    icon: string;
    title: string;
    /** Says what to do next. */
    text: string;
    children?: Snippet;
  }

  const { icon, title, text, children }: Props = $props();
</script>

<div class="empty">
  <i class="bi bi-{icon}" aria-hidden="true"></i>
  <h2>{title}</h2>
  <p class="muted">{text}</p>
  {@render children?.()}
</div>

<style>
  .empty {
    max-width: 440px;
    margin: auto;
    padding: var(--space-6) var(--space-4);
    color: var(--text);
    text-align: center;
    overflow-wrap: anywhere;
  }
  i {
    display: block;
    margin-bottom: var(--space-2);
    color: var(--accent);
    font-size: 30px;
  }
  h2 {
    margin-bottom: var(--space-1);
  }
</style>
