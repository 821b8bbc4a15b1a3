<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import type { ChannelEdits } from '$lib/ngff/channel-edits';
  import ImageArea from './ImageArea.svelte';
  import ChannelPanel from './panels/ChannelPanel.svelte';
  import LabelPanel from './panels/LabelPanel.svelte';
  import PlanePanel from './panels/PlanePanel.svelte';
  import type { Scene, Source } from './scene';
  import { ViewerState } from './viewer-state.svelte';

  interface Props {
    source: Source;
    /** A new value makes the viewer read the store again. */
    revision?: string;
    /** Absent for a store that cannot be written. */
    save?: (edits: ChannelEdits) => Promise<void>;
    onscene?: (scene: Scene) => void;
  }

  const { source, revision, save, onscene }: Props = $props();

  const viewer = new ViewerState();
  onDestroy(() => viewer.destroy());

  const url = $derived(source.url);
  const contents = $derived(`${url} ${revision}`);
  $effect(() => {
    if (contents) untrack(() => viewer.open(source));
  });
  $effect(() => {
    if (viewer.scene) onscene?.(viewer.scene);
  });

  async function saveAndReopen(edits: ChannelEdits): Promise<void> {
    await save?.(edits);
    await viewer.open(source);
  }
</script>

<div class="frame" data-bs-theme="dark">
  <div class="viewer">
    <ImageArea {viewer} retry={() => viewer.open(source)} />
    {#if viewer.scene}
      <aside aria-label="Display">
        {#key url}<ChannelPanel {viewer} scene={viewer.scene} save={save && saveAndReopen} />{/key}
        <div class="others">
          <PlanePanel
            bind:view={viewer.view}
            scene={viewer.scene}
            onacquisition={(id) => viewer.open(source, id)}
          />
          <LabelPanel bind:labels={viewer.view.labels} />
        </div>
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
    gap: var(--space-5);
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
      grid-template-columns: minmax(0, 5fr) minmax(0, 2fr);
      height: 176px;
      padding: var(--space-2) var(--space-4);
      border-left: 0;
      border-top: 1px solid var(--line);
    }
    .others {
      gap: var(--space-2);
    }
  }
</style>
