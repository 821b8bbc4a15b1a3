<!-- @component A plate on which wells, rows and columns are picked by click, drag or keyboard. -->
<script lang="ts">
  import { toggled, wellsBetween, type Cell, type WellGrid } from './well-grid';

  const {
    grid,
    chosen,
    onchange
  }: { grid: WellGrid; chosen: string[]; onchange: (wells: string[]) => void } = $props();

  const MOVES: Record<string, [number, number] | undefined> = {
    ArrowUp: [-1, 0],
    ArrowDown: [1, 0],
    ArrowLeft: [0, -1],
    ArrowRight: [0, 1]
  };
  /** Past this many columns, only every other one has room for its number. */
  const CROWDED = 24;

  let plate: HTMLElement;
  let focused: Cell = $state({ row: -1, column: -1 });
  let drag: { from: Cell; to: Cell } | undefined = $state();
  const picked = $derived(
    new Set(drag ? toggled(chosen, wellsBetween(grid, drag.from, drag.to)) : chosen)
  );

  function endDrag(): void {
    if (drag) onchange([...picked]);
    drag = undefined;
  }

  function onkeydown(event: KeyboardEvent): void {
    const [down, right] = MOVES[event.key] ?? [0, 0];
    if (!down && !right) return;
    event.preventDefault();
    for (
      let { row, column } = focused;
      row >= -1 && column >= -1 && row < grid.rows.length && column < grid.columns.length;
    ) {
      const next = plate.querySelector<HTMLElement>(
        `[data-cell="${(row += down)} ${(column += right)}"]`
      );
      if (next) return next.focus();
    }
  }
</script>

{#snippet cell(at: Cell, label: string, text?: string | number, well?: string)}
  <button
    type="button"
    class:well
    data-cell="{at.row} {at.column}"
    aria-label={label}
    aria-pressed={well === undefined ? undefined : picked.has(well)}
    title={well}
    tabindex={at.row === focused.row && at.column === focused.column ? 0 : -1}
    {onkeydown}
    onfocus={() => (focused = at)}
    onclick={({ detail }) => detail === 0 && onchange(toggled(chosen, wellsBetween(grid, at, at)))}
    onpointerdown={({ button }) => button === 0 && (drag = { from: at, to: at })}
    onpointerenter={() =>
      drag && (well || drag.from.row < 0 || drag.from.column < 0) && (drag.to = at)}
  >
    {text}
  </button>
{/snippet}

<svelte:window onpointerup={endDrag} onpointercancel={() => (drag = undefined)} />

<div
  class="plate"
  class:crowded={grid.columns.length > CROWDED}
  role="group"
  aria-label="Wells. Arrow keys move, and Space picks."
  style:--columns={grid.columns.length}
  bind:this={plate}
>
  {@render cell({ row: -1, column: -1 }, 'All wells', '◢')}
  {#each grid.columns as name, column (name)}
    {@render cell(
      { row: -1, column },
      `Column ${name}`,
      grid.columns.length > CROWDED && column % 2 ? '' : name
    )}
  {/each}
  {#each grid.rows as name, row (name)}
    {@render cell({ row, column: -1 }, `Row ${name}`, name)}
    {#each grid.cells[row] as well, column (column)}
      {#if well}{@render cell({ row, column }, `Well ${well}`, '', well)}{:else}<span></span>{/if}
    {/each}
  {/each}
</div>

<style>
  .plate {
    display: grid;
    grid-template-columns: 18px repeat(var(--columns), minmax(0, 30px));
    justify-content: center;
    gap: 3px;
    padding: var(--space-2);
    border-radius: var(--radius-large);
    background: var(--page);
    user-select: none;
  }
  button {
    min-width: 0;
    padding: 0;
    border: 0;
    background: none;
    color: var(--muted);
    font-size: 10px;
    font-weight: 600;
    line-height: 1.2;
    white-space: nowrap;
  }
  .crowded {
    gap: 1px;
  }
  .crowded button {
    font-size: 7px;
  }
  .well {
    align-self: center;
    aspect-ratio: 1;
    border: 1px solid var(--line-strong);
    border-radius: 50%;
    background: var(--surface);
  }
  button:hover {
    border-color: var(--accent);
    color: var(--accent);
  }
  [aria-pressed='true'] {
    border-color: var(--accent);
    background: var(--accent);
  }
</style>
