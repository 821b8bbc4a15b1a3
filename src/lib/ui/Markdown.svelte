<!-- @component Markdown from a task's author. It can run nothing, and load nothing. -->
<script lang="ts">
  const { text }: { text: string } = $props();

  function fill(element: HTMLElement): () => void {
    const source = text;
    let isCurrent = true;
    void import('./markdown').then(
      ({ renderMarkdown }) => isCurrent && element.replaceChildren(renderMarkdown(source))
    );
    return () => (isCurrent = false);
  }
</script>

<div {@attach fill}></div>

<style>
  div {
    font-size: 13px;
    overflow-wrap: anywhere;
  }
  div :global(:is(p, ul, ol, pre, table)) {
    margin: 0 0 var(--space-2);
  }
  div :global(:is(ul, ol)) {
    padding-left: var(--space-4);
  }
  div :global(pre) {
    white-space: pre-wrap;
  }
  div :global(strong) {
    font-weight: 620;
  }
  div :global(:is(td, th)) {
    padding-right: var(--space-2);
  }
</style>
