<!-- @component A plate as a grid of coloured buttons. Arrow keys move between them. -->
<script lang="ts">
  import { rgbOf } from '../../colors';
  import { DIRECTIONS } from '../../navigation.svelte';
  import type { ScenePlate, SceneWell } from '../../scene';
  import { neighbour } from '../../wells';

  interface Props {
    name: string;
    plate: ScenePlate;
    /** Undefined for a well without a value. */
    cellOf: (well: SceneWell) => { color: string; text: string } | undefined;
    /** The name of the well to mark. */
    current?: string;
    onchoose: (well: SceneWell) => void;
  }

  const { name, plate, cellOf, current, onchoose }: Props = $props();

  const HEADER = 20;
  let room = $state({ width: 0, height: 0 });
  let focused: string | undefined = $state();

  const height = $derived(
    Math.max(4, Math.min(56, Math.floor((room.height - HEADER) / plate.rows.length)))
  );
  const width = $derived(
    Math.max(
      4,
      Math.min(
        Math.max(height, 60),
        2.2 * height,
        Math.floor((room.width - HEADER) / plate.columns.length)
      )
    )
  );
  const entry = $derived(plate.wells.find((well) => well.name === focused) ?? plate.wells[0]);

  /** Black or white, whichever is easier to read on it. */
  function inkFor(color: string): string {
    const [red, green, blue] = rgbOf(color).map((level) => ((level / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 ? '#000' : '#fff';
  }

  function steer(event: KeyboardEvent & { currentTarget: HTMLElement }, from: SceneWell): void {
    const direction = DIRECTIONS[event.key];
    const to = direction && neighbour(plate.wells, from, direction);
    if (direction) event.preventDefault();
    const buttons = event.currentTarget.parentElement?.querySelectorAll('button');
    if (to) buttons?.[plate.wells.indexOf(to)].focus();
  }
</script>

<div class="room" bind:clientWidth={room.width} bind:clientHeight={room.height}>
  <div
    class="wells"
    role="group"
    aria-label={name}
    style:grid-template="{HEADER}px repeat({plate.rows.length}, {height}px) / {HEADER}px repeat({plate
      .columns.length}, {width}px)"
  >
    {#each plate.columns as { name }, i (i)}
      {#if i % Math.ceil(18 / width) === 0}<span aria-hidden="true" style:grid-area="1 / {i + 2}">
          {name}
        </span>{/if}
    {/each}
    {#each plate.rows as { name }, i (i)}
      {#if i % Math.ceil(10 / height) === 0}<span aria-hidden="true" style:grid-area="{i + 2} / 1">
          {name}
        </span>{/if}
    {/each}
    {#each plate.wells as well (well.path)}
      {@const cell = cellOf(well)}
      {@const label = `${well.name}: ${cell?.text ?? 'no value'}`}
      <button
        style:grid-area="{well.row + 2} / {well.column + 2}"
        style:background={cell?.color}
        style:color={cell && inkFor(cell.color)}
        class:empty={!cell}
        aria-label={label}
        aria-current={well.name === current}
        title={label}
        tabindex={well === entry ? 0 : -1}
        onfocus={() => (focused = well.name)}
        onkeydown={(event) => steer(event, well)}
        onclick={() => onchoose(well)}
      >
        {#if cell && height >= 16 && width >= 6.5 * cell.text.length + 4}{cell.text}{/if}
      </button>
    {/each}
  </div>
</div>

<style>
  .room {
    position: relative;
    flex: 3 1 0;
    min-width: 0;
  }
  .wells {
    position: absolute;
    display: grid;
    font-size: 10.5px;
    font-variant-numeric: tabular-nums;
  }
  span {
    place-self: center;
    color: var(--muted);
    line-height: 1;
  }
  button {
    margin: 0 1px 1px 0;
    padding: 0;
    overflow: hidden;
    border: 0;
    border-radius: 2px;
    font-weight: 550;
    white-space: nowrap;
  }
  .empty {
    border: 1px dashed var(--line-strong);
    background: none;
  }
  button:is(:hover, :focus-visible, [aria-current='true']) {
    z-index: 1;
    outline: 2px solid #fff;
    outline-offset: -1px;
  }
</style>
