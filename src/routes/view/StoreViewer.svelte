<!-- @component The viewer, which can save edits wherever the store allows it. -->
<script lang="ts">
  import type { ComponentProps } from 'svelte';
  import Viewer from '$lib/viewer/Viewer.svelte';
  import { writerFor } from './store-writer';

  const props: Omit<ComponentProps<typeof Viewer>, 'writer'> = $props();
</script>

<Viewer {...props} writer={writerFor(props.source)} />
