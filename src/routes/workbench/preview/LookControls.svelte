<!-- @component Which channels and which plane a preview shows, and how brightly. -->
<script lang="ts">
  import type { PreviewInput } from '$lib/contract/rehearsal';
  import { channelKey } from '$lib/ngff/channels';
  import IconButton from '$lib/ui/IconButton.svelte';
  import { Loaded } from './loaded.svelte';
  import type { Look } from './look.svelte';
  import { openImage, planeAt } from './scratch-images';

  const { input, look, isOverlay }: { input: PreviewInput; look: Look; isOverlay: boolean } =
    $props();

  const image = new Loaded(() => input.image, openImage);
  const channels = $derived(image.latest?.channels ?? []);
  const planes = $derived(image.latest?.finest.size.z ?? 1);
  const hidden = $derived(
    look.hidden ??
      channels.filter(({ index }) => index !== (input.channel ?? index)).map(channelKey)
  );

  function toggle(key: string): void {
    look.hidden = hidden.includes(key) ? hidden.filter((each) => each !== key) : [...hidden, key];
  }
</script>

<div class="controls small">
  {#if isOverlay}
    <span class="chip"><span class="dot" style:background="#f0f"></span> Reference</span>
    <span class="chip">
      <span class="dot" style:background="#0f0"></span>
      {input.rounds[input.round]}
    </span>
  {:else if channels.length > 1}
    {#each channels as channel (channel.index)}
      <button
        class="chip"
        aria-pressed={!hidden.includes(channelKey(channel))}
        onclick={() => toggle(channelKey(channel))}
      >
        <span class="dot" style:background="#{channel.color}"></span>
        {channel.label}
      </button>
    {/each}
  {/if}
  <label class="slider-row">
    <span class="muted">Brightness</span>
    <input type="range" min="-3" max="3" step="0.25" bind:value={look.brightness} />
  </label>
  {#if planes > 1}
    <label class="slider-row">
      <span class="muted text-nowrap">Plane {planeAt(look.depth, planes) + 1}</span>
      <input
        type="range"
        min="0"
        max={planes - 1}
        bind:value={() => planeAt(look.depth, planes), (z) => (look.depth = (z + 0.5) / planes)}
      />
    </label>
  {/if}
  <span class="d-flex ms-auto">
    <IconButton
      icon={look.showsObjects ? 'eye' : 'eye-slash'}
      label="{look.showsObjects ? 'Hide' : 'Show'} the objects"
      onclick={() => (look.showsObjects = !look.showsObjects)}
    />
    <IconButton icon="plus-lg" label="Zoom the preview in" onclick={() => look.zoomBy(2)} />
    <IconButton icon="dash-lg" label="Zoom the preview out" onclick={() => look.zoomBy(0.5)} />
  </span>
</div>

<style>
  .controls {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: var(--space-1) var(--space-2);
    font-variant-numeric: tabular-nums;
  }
  label {
    flex: 0 1 140px;
  }
  .dot {
    width: 8px;
    height: 8px;
    border-radius: 50%;
  }
</style>
