<script lang="ts">
  import { onDestroy, tick, untrack } from 'svelte';
  import type { Bookmark } from './bookmark';
  import { Edits, type StoreWriter } from './edit/edits.svelte';
  import { Sketch } from './edit/sketch.svelte';
  import ImageArea from './ImageArea.svelte';
  import { Marking } from './marking.svelte';
  import { Analysis } from './measure/analysis.svelte';
  import { Navigation } from './navigation.svelte';
  import ChannelPanel from './panels/ChannelPanel.svelte';
  import GoToPanel from './panels/GoToPanel.svelte';
  import LabelPanel from './panels/LabelPanel.svelte';
  import OriginPanel from './panels/OriginPanel.svelte';
  import PlanePanel from './panels/PlanePanel.svelte';
  import RegionPanel from './panels/RegionPanel.svelte';
  import ToolPanel from './panels/ToolPanel.svelte';
  import type { EditSubject, Point, Source } from './scene';
  import { same } from './view';
  import { ViewerState } from './viewer-state.svelte';

  interface Props {
    source: Source;
    /** A new value makes the viewer read the store again. */
    revision?: string;
    /** A way to change the store, or the reason why there is none. */
    writer: StoreWriter | string;
    /** The view to start with. */
    start?: Bookmark;
    onbookmark?: (bookmark: Bookmark) => void;
  }

  const { source, revision, writer, start, onbookmark }: Props = $props();

  const viewer = untrack(() => new ViewerState(start));
  const navigation = new Navigation(viewer);
  const analysis = untrack(() => new Analysis(viewer, start?.measure));
  const marking = untrack(() => new Marking(viewer, start?.mark));
  const edits = new Edits(viewer, () => writer);
  const sketch = new Sketch(viewer);
  onDestroy(() => viewer.destroy());

  let frame: HTMLElement;
  /** The image whose metadata is open, and where it lies. */
  let editing: { subject: EditSubject; near: Point } | undefined = $state.raw();

  const name = $derived(source.name);
  const store = $derived(/([^\\/]+?)(\.ome)?\.(zarr|ozx|zip)/.exec(name)?.[1] ?? 'image');
  const contents = $derived(`${name} ${revision}`);
  $effect(() => {
    if (contents) untrack(() => viewer.open(source));
  });
  // What was begun for one store must not be saved to another.
  $effect(() => {
    if (name) [editing, sketch.regions, analysis.layout] = [undefined, [], undefined];
  });
  $effect(() => {
    const measure = same(analysis.plain, {}) ? undefined : analysis.plain;
    onbookmark?.({ ...viewer.bookmark, measure, mark: marking.place });
  });

  async function edit(): Promise<void> {
    const near = navigation.middle;
    editing = { near, subject: await viewer.store.subjectNear(near) };
  }

  /** A panel that closes gives the focus back to its button. */
  async function returnTo(opener: 'measurements' | 'metadata'): Promise<void> {
    await tick();
    frame.querySelector<HTMLElement>(`[data-opens="${opener}"]`)?.focus();
  }
</script>

<div class="frame" data-bs-theme="dark" bind:this={frame}>
  <div class="viewer" class:measuring={analysis.settings.tab}>
    <div class="centre">
      <ImageArea {viewer} {navigation} {analysis} {marking} {sketch} {store} />
      {#if analysis.settings.tab && viewer.scene && !editing}
        <!-- This and the editor load on demand, to keep the first picture quick. -->
        {#await import('./measure/panel/MeasurePanel.svelte') then { default: MeasurePanel }}
          <MeasurePanel
            {analysis}
            {navigation}
            {edits}
            {store}
            onclose={() => (analysis.toggle(), returnTo('measurements'))}
          />
        {/await}
      {/if}
    </div>
    {#if editing}
      {@const { subject, near } = editing}
      {#await import('./edit/MetadataEditor.svelte') then { default: MetadataEditor }}
        <MetadataEditor
          {viewer}
          {edits}
          first={subject}
          find={() => viewer.store.subjectNear(near)}
          onclose={() => ((editing = undefined), returnTo('metadata'))}
        />
      {/await}
    {:else if !viewer.failure}
      <aside aria-label="Display">
        {#if viewer.scene}
          {@const { scene } = viewer}
          <ToolPanel {analysis} {edits} onedit={edit} />
          {#if scene.channels.length > 0}
            {#key name}<ChannelPanel {viewer} {scene} {edits} />{/key}
          {/if}
          <div class="others">
            <PlanePanel {viewer} {scene} />
            <LabelPanel bind:labels={viewer.view.labels} {navigation} />
            <RegionPanel
              bind:table={viewer.view.regions}
              survey={viewer.survey}
              {navigation}
              {sketch}
              {edits}
              isPlate={!!scene.plate}
            />
            <GoToPanel {scene} {navigation} />
            <OriginPanel {viewer} {navigation} />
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
  .centre {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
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
      grid-template: 'channels tools' auto 'channels others' 1fr / minmax(0, 1fr) 200px;
      height: 176px;
      gap: var(--space-2) var(--space-4);
      padding: var(--space-2) var(--space-4);
      border-left: 0;
      border-top: 1px solid var(--line);
    }
    .measuring aside {
      display: none;
    }
    aside > :global(form) {
      grid-area: channels;
    }
    .others {
      grid-area: others;
      gap: var(--space-2);
    }
  }
</style>
