<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import type { ChannelEdits } from '$lib/ngff/channel-edits';
  import type { Bookmark } from './bookmark';
  import ImageArea from './ImageArea.svelte';
  import { Navigation } from './navigation.svelte';
  import ChannelPanel from './panels/ChannelPanel.svelte';
  import GoToPanel from './panels/GoToPanel.svelte';
  import LabelPanel from './panels/LabelPanel.svelte';
  import PlanePanel from './panels/PlanePanel.svelte';
  import RegionPanel from './panels/RegionPanel.svelte';
  import type { SaveChannels, Source } from './scene';
  import { ViewerState } from './viewer-state.svelte';

  interface Props {
    source: Source;
    /** A new value makes the viewer read the store again. */
    revision?: string;
    save: SaveChannels;
    /** The view to start with. */
    start?: Bookmark;
    onbookmark?: (bookmark: Bookmark) => void;
  }

  const { source, revision, save, start, onbookmark }: Props = $props();

  const viewer = untrack(() => new ViewerState(start));
  const navigation = new Navigation(viewer);
  onDestroy(() => viewer.destroy());

  const name = $derived(source.name);
  const contents = $derived(`${name} ${revision}`);
  $effect(() => {
    if (contents) untrack(() => viewer.open(source));
  });
  $effect(() => onbookmark?.(viewer.bookmark));

  const saveAndReopen = $derived(
    typeof save === 'string' ? save : (edits: ChannelEdits) => save(edits).then(() => viewer.open())
  );
</script>

<div class="frame" data-bs-theme="dark">
  <div class="viewer">
    <ImageArea {viewer} {navigation} {name} />
    {#if !viewer.failure}
      <aside aria-label="Display">
        {#if viewer.scene}
          {@const { scene } = viewer}
          {#if scene.channels.length > 0}
            {#key name}<ChannelPanel {viewer} {scene} save={saveAndReopen} />{/key}
          {/if}
          <div class="others">
            <PlanePanel {viewer} {scene} />
            <LabelPanel bind:labels={viewer.view.labels} {navigation} />
            <RegionPanel bind:table={viewer.view.regions} survey={viewer.survey} {navigation} />
            <GoToPanel {scene} {navigation} />
          </div>
        {/if}
      </aside>
    {/if}
  </div>
</div>

<style>
  .frame {
    container: viewer / size;
    flex: 1;
    min-height: 0;
    color: var(--text);
  }
  .viewer {
    display: flex;
    height: 100%;
  }
  aside,
  .others {
    display: flex;
    flex-direction: column;
    gap: var(--space-4);
  }
  aside {
    flex: 0 0 288px;
    padding: var(--space-4);
    overflow: auto;
    background: var(--surface);
    border-left: 1px solid var(--line);
  }
  @container viewer (width < 900px) {
    .viewer {
      flex-direction: column;
    }
    aside {
      flex: none;
      display: grid;
      grid-template-columns: minmax(0, 1fr) 200px;
      height: 176px;
      gap: var(--space-4);
      padding: var(--space-2) var(--space-4);
      border-left: 0;
      border-top: 1px solid var(--line);
    }
    .others {
      gap: var(--space-2);
    }
  }
</style>
