<!-- @component The viewer, with channels that can be saved wherever the store allows it. -->
<script lang="ts">
  import type { ComponentProps } from 'svelte';
  import { saveChannels } from '$lib/client/browser';
  import type { SaveChannels } from '$lib/viewer/scene';
  import Viewer from '$lib/viewer/Viewer.svelte';
  import { channelEdits } from './channel-edits.svelte';

  const props: Omit<ComponentProps<typeof Viewer>, 'save'> = $props();

  const save: SaveChannels = $derived.by(() => {
    const { source } = props;
    if ('files' in source) return 'Read-only: dropped files';
    if (!source.isOurs) return 'Read-only: another server';
    if (/\.(zip|ozx)($|\/)/i.test(source.name)) return 'Read-only: an archive';
    return async (edits) => {
      await saveChannels(source.name, edits);
      channelEdits.count++;
    };
  });
</script>

<Viewer {...props} {save} />
