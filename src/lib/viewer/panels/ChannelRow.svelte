<script lang="ts">
  import { normaliseColor } from '$lib/ngff/channels';
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { ChannelView, SceneChannel } from '../scene';
  import TintControls from './TintControls.svelte';
  import ContrastControl from './ContrastControl.svelte';

  interface Props {
    channel: SceneChannel;
    view: ChannelView;
    /** The name being typed, while channels are edited. */
    name?: string;
    error?: string;
    /** Of the values on screen. */
    samples?: Float64Array;
    onname: (name: string) => void;
    onauto: (isAggressive: boolean) => void;
  }

  let { channel, view = $bindable(), name, error, samples, onname, onauto }: Props = $props();

  const id = $props.id();
  let isUnfolded = $state(false);
  let isAggressive = $state(false);
</script>

<div class="channel" role="group" aria-label={channel.label}>
  <div class="identity">
    <input
      type="color"
      class="swatch"
      aria-label="Colour of {channel.label}"
      bind:value={() => `#${view.color}`, (color) => (view.color = normaliseColor(color))}
    />
    {#if name === undefined}
      <span class="text-truncate flex-fill" class:muted={!view.visible} title={channel.label}>
        {channel.label}
      </span>
    {:else}
      <input
        class="form-control form-control-sm"
        class:is-invalid={error}
        aria-label="Channel name"
        aria-invalid={!!error}
        aria-describedby={error && id}
        bind:value={() => name, (typed) => onname(typed ?? '')}
      />
    {/if}
    <IconButton
      icon="sliders"
      label="More settings for {channel.label}"
      aria-expanded={isUnfolded}
      onclick={() => (isUnfolded = !isUnfolded)}
    />
    <IconButton
      icon={view.visible ? 'eye' : 'eye-slash'}
      label="{view.visible ? 'Hide' : 'Show'} {channel.label}"
      onclick={() => (view.visible = !view.visible)}
    />
  </div>
  <ContrastControl {channel} bind:view {samples} onauto={() => onauto(isAggressive)} />
  {#if isUnfolded}
    <TintControls name={channel.label} bind:view>
      <select
        class="form-select form-select-sm"
        aria-label="Kind of automatic contrast for {channel.label}"
        bind:value={() => isAggressive, (chosen) => onauto((isAggressive = chosen))}
      >
        <option value={false}>Auto-contrast: gentle</option>
        <option value={true}>Auto-contrast: aggressive</option>
      </select>
    </TintControls>
  {/if}
  {#if error}<p {id} class="field-error" role="alert">{error}</p>{/if}
</div>

<style>
  .channel {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-1) var(--space-2);
  }
  .identity {
    display: flex;
    align-items: center;
    gap: 2px;
    font-weight: 500;
  }
  .swatch {
    margin-right: var(--space-1);
  }
  p {
    grid-column: 1 / -1;
  }
  @container viewer (width < 900px) {
    .channel {
      grid-template-columns: minmax(0, 3fr) minmax(0, 4fr);
    }
  }
</style>
