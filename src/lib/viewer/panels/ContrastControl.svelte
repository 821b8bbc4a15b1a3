<script lang="ts">
  import { parseNumber } from '$lib/text/parse-number';
  import IconButton from '$lib/ui/IconButton.svelte';
  import { colorScale } from '../colors';
  import { formatValue } from '../format';
  import { histogramPath } from '../histogram';
  import type { ChannelView, SceneChannel } from '../scene';

  interface Props {
    channel: SceneChannel;
    view: ChannelView;
    samples?: Float64Array;
    onauto: () => void;
  }

  let { channel, view = $bindable(), samples, onauto }: Props = $props();

  type End = 'start' | 'end';
  const NAMES = { start: 'Black level', end: 'White level' };

  // The track spans a little more than the stored range: all of 16 bits would leave no fine control.
  const track = $derived.by(() => {
    const { window, limits } = channel;
    const span = window.end - window.start;
    const min = Math.min(view.window.start, Math.max(limits[0], Math.min(0, window.start)));
    const max = Math.max(view.window.end, Math.min(limits[1], Math.ceil(window.end + span)));
    return { min, max, step: Number.isFinite(limits[1]) ? 1 : span / 500 };
  });

  const percent = (value: number): string =>
    `${(100 * (value - track.min)) / (track.max - track.min)}%`;

  const { min, max } = $derived(track);
  const outline = $derived(samples ? histogramPath(samples, min, max) : '');
  const ramp = $derived(
    [0, 0.25, 0.5, 0.75, 1]
      .map(colorScale(view))
      .map((color) => `rgb(${color})`)
      .join()
  );

  /** The two ends never meet or cross. */
  function move(end: End, value: number): void {
    const { window } = view;
    window[end] =
      end === 'start'
        ? Math.min(value, window.end - track.step)
        : Math.max(value, window.start + track.step);
  }

  function type(end: End, input: HTMLInputElement): void {
    const parsed = parseNumber(input.value);
    if (typeof parsed === 'number') move(end, parsed);
    input.setCustomValidity(typeof parsed === 'number' ? '' : parsed.problem);
    input.reportValidity();
    input.value = formatValue(view.window[end]);
  }
</script>

{#snippet level(end: End)}
  <input
    class="form-control form-control-sm level"
    style:grid-area={end}
    inputmode="decimal"
    aria-label="{NAMES[end]} of {channel.label}"
    value={formatValue(view.window[end])}
    onchange={({ currentTarget }) => type(end, currentTarget)}
  />
{/snippet}

<div class="contrast">
  {@render level('start')}
  <div
    class="range"
    style:--from={percent(view.window.start)}
    style:--to={percent(view.window.end)}
    style:--ramp={ramp}
  >
    <svg
      viewBox="0 0 64 1"
      preserveAspectRatio="none"
      role="img"
      aria-label="Histogram of {channel.label}"
    >
      <path d={outline} />
    </svg>
    <span class="track"></span>
    {#each ['start', 'end'] as const as end (end)}
      <input
        type="range"
        aria-label="{NAMES[end]} slider of {channel.label}"
        min={track.min}
        max={track.max}
        step={track.step}
        bind:value={() => view.window[end], (value) => move(end, value)}
      />
    {/each}
  </div>
  {@render level('end')}
  <IconButton
    icon="magic"
    label="Automatic contrast for {channel.label}"
    style="grid-area: wand"
    onclick={onauto}
  />
</div>

<style>
  .contrast {
    display: grid;
    grid-template: 'range range range' 'start wand end' / 56px 1fr 56px;
    align-items: center;
    justify-items: center;
    gap: var(--space-1) 6px;
  }
  .level {
    padding-inline: 2px;
    text-align: center;
    font-variant-numeric: tabular-nums;
  }
  .range {
    position: relative;
    grid-area: range;
    width: 100%;
    height: 38px;
  }
  svg {
    position: absolute;
    top: 0;
    left: 7px;
    width: calc(100% - 14px);
    height: calc(100% - 9px);
    fill: var(--muted);
    opacity: 0.55;
  }
  .track {
    position: absolute;
    inset: auto 7px 5px;
    height: 4px;
    background: var(--line-strong);
  }
  .track::after {
    content: '';
    position: absolute;
    inset: 0 calc(100% - var(--to)) 0 var(--from);
    background: linear-gradient(to right, var(--ramp));
  }
  /* Two sliders share the track, so only their handles take the pointer. */
  .range input {
    --track: transparent;
    position: absolute;
    inset: auto 0 -5px;
    pointer-events: none;
  }
  @container viewer (width < 900px) {
    .contrast {
      grid-template: 'start range end wand' / 48px 1fr 48px auto;
    }
    .range {
      height: 30px;
    }
  }
</style>
