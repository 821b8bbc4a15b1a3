<!-- @component The viewer on a path of the server, whose channels can be saved, or on a web address. -->
<script lang="ts">
  import { dataAddress, saveChannels } from '$lib/client/browser';
  import type { Scene } from '$lib/viewer/scene';
  import Viewer from '$lib/viewer/Viewer.svelte';

  interface Props {
    source: string;
    revision?: string;
    onscene?: (scene: Scene) => void;
  }

  const { source, revision, onscene }: Props = $props();

  const isUrl = $derived(/^https?:\/\//i.test(source));
</script>

<Viewer
  source={{ url: isUrl ? source : dataAddress(source), name: source }}
  save={isUrl ? undefined : (edits) => saveChannels(source, edits)}
  {revision}
  {onscene}
/>
