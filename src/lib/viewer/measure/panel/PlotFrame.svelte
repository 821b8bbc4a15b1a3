<!-- @component Axes around a plot. A drag selects a range of `x`, and of `y` if that is a field. -->
<script lang="ts">
  import { scaleLinear, scaleLog, type ScaleContinuousNumeric } from 'd3-scale';
  import type { Snippet } from 'svelte';
  import { roundToPower } from '../../format';
  import { placeOf, type PointerEventOn } from '../../pointer-place';
  import type { Point } from '../../scene';
  import type { Analysis } from '../analysis.svelte';
  import { intervalRule, parseInterval } from '../filters';
  import type { Axis, Size } from '../plots';
  import { titleOf } from '../wording';

  type Scale = ScaleContinuousNumeric<number, number>;

  interface Props {
    analysis: Analysis;
    name: string;
    axes: { x: Axis; y: Axis } | undefined;
    /** For a y axis that is not a field. */
    yTitle?: string;
    size?: Size;
    onclick: (point: Point) => void;
    /** Drawn in the plot's own pixels, with the picked object's place in them. */
    children: Snippet<[{ x: Scale; y: Scale; picked: Partial<Point> }]>;
  }

  let {
    analysis,
    name,
    axes,
    yTitle,
    size = $bindable({ width: 0, height: 0 }),
    onclick,
    children
  }: Props = $props();

  /** With more rows, a selection is applied only when the drag ends. */
  const MOST_LIVE = 50_000;
  const LEAST_DRAG = 4;

  let drag: { from: Point; to: Point; hasMoved: boolean } | undefined = $state();
  const brushed = $derived(yTitle ? (['x'] as const) : (['x', 'y'] as const));

  const scaleOf = ({ min, max, isLog }: Axis, range: number[]): Scale =>
    (isLog ? scaleLog() : scaleLinear()).domain([min, max]).range(range).clamp(true);
  const scales = $derived(
    axes && { x: scaleOf(axes.x, [0, size.width]), y: scaleOf(axes.y, [size.height, 0]) }
  );

  function ticksOf(scale: Scale, count: number): { at: number; text: string }[] {
    const largest = Math.max(...scale.domain().map(Math.abs));
    const format = scale.tickFormat(
      count,
      largest >= 1e6 || largest < 1e-3 ? '~e' : 'base' in scale ? ',~g' : undefined
    );
    return scale
      .ticks(count)
      .map((value) => ({ at: scale(value), text: format(value) }))
      .filter(({ text }) => text);
  }

  const fieldOf = (axis: 'x' | 'y'): number =>
    analysis.loaded?.fields.findIndex((field) => field.name === analysis.query[axis]) ?? -1;
  const title = (axis: 'x' | 'y'): string =>
    titleOf(analysis.loaded?.fields[fieldOf(axis)] ?? { name: '' });

  function pickedAlong(axis: 'x' | 'y'): number | undefined {
    const value = analysis.pickedRow?.cells[fieldOf(axis)];
    const isShown =
      typeof value === 'number' && Number.isFinite(value) && (value > 0 || !axes?.[axis].isLog);
    return isShown ? scales?.[axis](value) : undefined;
  }

  /** Where the selection starts and ends along an axis, in pixels. */
  function span(axis: 'x' | 'y'): number[] | undefined {
    if (!scales || !brushed.some((each) => each === axis)) return undefined;
    const rule = parseInterval(analysis.ruleOf(analysis.query[axis]));
    const [low, high] = scales[axis].domain();
    const ends = drag?.hasMoved
      ? [drag.from[axis], drag.to[axis]]
      : typeof rule === 'object' &&
        'min' in rule &&
        [rule.min, rule.max].map((end) => scales[axis](Math.max(low, Math.min(high, end))));
    return ends ? ends.sort((a, b) => a - b) : undefined;
  }

  function pointOf(event: PointerEventOn): Point {
    const { x, y } = placeOf(event);
    return { x: Math.max(0, Math.min(size.width, x)), y: Math.max(0, Math.min(size.height, y)) };
  }

  function select({ from, to }: { from: Point; to: Point }): void {
    for (const axis of scales ? brushed : []) {
      const { invert } = scales?.[axis] as Scale;
      // A hand cannot aim finer than a pixel, so further digits would only be noise.
      const [min, max] = [from[axis], to[axis]]
        .map((pixel) => {
          const power = Math.floor(Math.log10(Math.abs(invert(pixel + 0.5) - invert(pixel - 0.5))));
          return roundToPower(invert(pixel), power);
        })
        .sort((a, b) => a - b);
      analysis.setRule(analysis.query[axis], intervalRule({ min, max }));
    }
  }

  function start(event: PointerEventOn): void {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    drag = { from: pointOf(event), to: pointOf(event), hasMoved: false };
  }

  function move(event: PointerEventOn): void {
    if (!drag) return;
    drag.to = pointOf(event);
    drag.hasMoved ||= Math.hypot(drag.to.x - drag.from.x, drag.to.y - drag.from.y) >= LEAST_DRAG;
    if (drag.hasMoved && (analysis.loaded?.count ?? 0) <= MOST_LIVE) select(drag);
  }

  function end(): void {
    if (drag?.hasMoved) select(drag);
    else if (drag) onclick({ ...drag.to });
    drag = undefined;
  }
</script>

<div class="plot">
  <div
    class="area"
    role="img"
    aria-label={name}
    bind:clientWidth={() => size.width, (width) => (size = { ...size, width })}
    bind:clientHeight={() => size.height, (height) => (size = { ...size, height })}
    onpointerdown={start}
    onpointermove={move}
    onpointerup={end}
    onpointercancel={() => (drag = undefined)}
  >
    {#if scales}
      {@const [across, up] = [span('x'), span('y')]}
      <svg aria-hidden="true">
        {#each ticksOf(scales.y, size.height / 40) as { at, text }, i (i)}
          <line x2={size.width} y1={at} y2={at} />
          <text x="-6" y={at} dy="0.32em" text-anchor="end">{text}</text>
        {/each}
        {#each ticksOf(scales.x, size.width / 90) as { at, text }, i (i)}
          <line x1={at} x2={at} y1={yTitle ? size.height : 0} y2={size.height + 3} />
          <text x={at} y={size.height + 14} text-anchor="middle">{text}</text>
        {/each}
        <text class="title" x={size.width / 2} y={size.height + 28} text-anchor="middle">
          {title('x')}
        </text>
        <text
          class="title"
          transform="translate(-52 {size.height / 2}) rotate(-90)"
          text-anchor="middle"
        >
          {yTitle ?? title('y')}
        </text>
      </svg>
      {@render children({
        ...scales,
        picked: { x: pickedAlong('x'), y: yTitle ? undefined : pickedAlong('y') }
      })}
      {#if across || up}
        {@const [[left, right], [top, bottom]] = [
          across ?? [0, size.width],
          up ?? [0, size.height]
        ]}
        <div
          class="brush"
          style:inset="{top}px {size.width - right}px {size.height - bottom}px {left}px"
        ></div>
      {/if}
    {/if}
  </div>
</div>

<style>
  .plot {
    position: relative;
    flex: 1;
    min-height: 80px;
    overflow: hidden;
  }
  .area {
    position: absolute;
    inset: 6px 16px 32px 64px;
    cursor: crosshair;
    touch-action: none;
    user-select: none;
  }
  .area > :global(:is(svg, canvas)) {
    position: absolute;
    width: 100%;
    height: 100%;
    overflow: visible;
  }
  line {
    stroke: var(--line);
  }
  text {
    fill: var(--muted);
    font-size: 11px;
    font-variant-numeric: tabular-nums;
  }
  .title {
    fill: var(--text);
  }
  .brush {
    position: absolute;
    border: 1px solid var(--selected);
    background: rgb(255 209 102 / 8%);
  }
</style>
