<!-- @component The selected rows. Only those in view exist, so their number does not matter. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { Latest } from '$lib/ui/latest.svelte';
  import type { LoadedTable } from '../../worker/measuring';
  import type { Analysis } from '../analysis.svelte';
  import type { FieldInfo } from '../frame';
  import type { ObjectRef } from '../settings';
  import { formatCell, titleOf } from '../wording';
  import RuleInput from './RuleInput.svelte';

  const { analysis, table }: { analysis: Analysis; table: LoadedTable } = $props();

  const [ROW, HEAD] = [24, 56];
  /** Browsers cannot scroll much further, so a longer table moves more than a row for a row's height. */
  const LONGEST = 8_000_000;

  let scroller: HTMLElement;
  let [height, scrolled] = $state([0, 0]);

  const { filters, sort, picked } = $derived(analysis);
  const count = $derived(analysis.selected ?? table.count);
  const inView = $derived(Math.max(1, Math.floor((height - HEAD) / ROW)));
  const hidden = $derived(Math.max(0, count - inView));
  const travel = $derived(Math.min(LONGEST, hidden * ROW));
  const first = $derived(Math.min(hidden, Math.round((scrolled / (travel || 1)) * hidden)));
  const page = new Latest(() => analysis.explorer.rows(filters, sort, first, inView));

  const columns = $derived(
    table.fields
      .map((field, position) => ({ field, position }))
      .filter(
        ({ field: { origin, name } }) =>
          origin !== 'place' || name === 'well' || (table.hasFields && name === 'path_in_well')
      )
  );
  const widthOf = (field: FieldInfo): number =>
    Math.max(112, Math.min(260, 7 * titleOf(field).length + 36));
  const isPicked = ({ image, id }: ObjectRef): boolean =>
    picked?.image === image && picked.id === id;

  function reveal(line: number): void {
    const top = Math.max(line - inView + 1, Math.min(line, first));
    if (line >= 0 && top !== first) scroller.scrollTop = scrolled = (top / hidden) * travel;
  }

  // A new order starts at its top, unless an object is picked: that stays in view.
  $effect(() => {
    if (JSON.stringify([filters, sort])) scroller.scrollTop = scrolled = 0;
  });
  $effect(() => {
    if (picked && count > 0)
      void analysis.explorer
        .lineOf(picked, filters, sort)
        .then((line) => untrack(() => reveal(line)));
  });

  function sortBy(field: string): void {
    const isSame = sort?.field === field;
    analysis.settings.sort =
      isSame && sort?.isDescending ? undefined : { field, isDescending: isSame };
  }

  /** Each step starts from the one before, so quick presses wait their turn. */
  let stepping = Promise.resolve();

  function steer(event: KeyboardEvent): void {
    const step = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: inView,
      PageUp: -inView,
      Home: -count,
      End: count
    }[event.key];
    if (!step || event.target !== event.currentTarget) return;
    event.preventDefault();
    stepping = stepping.then(() => move(step));
  }

  async function move(step: number): Promise<void> {
    const from = picked ? await analysis.explorer.lineOf(picked, filters, sort) : -1;
    const line =
      from < 0 && Math.abs(step) < count ? first : Math.max(0, Math.min(count - 1, from + step));
    const [row] = (await analysis.explorer.rows(filters, sort, line, 1)).rows;
    if (row) analysis.pick(row);
  }
</script>

<div
  class="scroller"
  bind:this={scroller}
  bind:clientHeight={height}
  onscroll={() => (scrolled = scroller.scrollTop)}
>
  <div style:height="{height + travel}px">
    <table
      role="grid"
      tabindex="0"
      aria-label={table.name}
      aria-rowcount={count + 1}
      style:width="{columns.reduce((sum, { field }) => sum + widthOf(field), 0)}px"
      onkeydown={steer}
    >
      <thead>
        <tr aria-rowindex="1" style:height="{HEAD}px">
          {#each columns as { field } (field.name)}
            {@const order =
              sort?.field === field.name
                ? sort.isDescending
                  ? 'descending'
                  : 'ascending'
                : undefined}
            <th
              scope="col"
              aria-sort={order}
              style:width="{widthOf(field)}px"
              class:number={field.kind !== 'text'}
            >
              <button title="Sort by {field.name}" onclick={() => sortBy(field.name)}>
                <span class="text-truncate">{titleOf(field)}</span>
                {#if order}<i
                    class="bi bi-arrow-{order === 'ascending' ? 'up' : 'down'}"
                    aria-hidden="true"
                  ></i>{/if}
              </button>
              <RuleInput {analysis} {field} />
            </th>
          {/each}
        </tr>
      </thead>
      <tbody>
        {#each page.value?.rows ?? [] as row, i (i)}
          <tr
            aria-rowindex={(page.value?.start ?? 0) + i + 2}
            aria-selected={isPicked(row)}
            style:height="{ROW}px"
            onclick={() => analysis.pick(row)}
          >
            {#each columns as { field, position } (field.name)}
              <td
                class="text-truncate"
                class:number={field.kind !== 'text'}
                title={String(row.cells[position] ?? '')}
              >
                {formatCell(row.cells[position], field)}
              </td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
  {#if count === 0}<p class="muted small">
      {table.count > 0 ? 'No row passes the filters.' : 'The table has no rows.'}
    </p>{/if}
</div>

<style>
  .scroller {
    position: relative;
    flex: 1;
    min-height: 0;
    overflow: auto;
  }
  table {
    position: sticky;
    top: 0;
    table-layout: fixed;
    border-collapse: separate;
    border-spacing: 0;
    outline-offset: -2px;
    font-size: var(--text-small);
    font-variant-numeric: tabular-nums;
  }
  th,
  td {
    padding: 0 var(--space-1);
    border-bottom: 1px solid var(--line);
  }
  td {
    padding-inline: 10px;
    cursor: pointer;
  }
  button {
    display: flex;
    align-items: center;
    gap: var(--space-1);
    width: 100%;
    padding: 2px 6px;
    border: 0;
    background: none;
    color: inherit;
    font-weight: 600;
  }
  .number,
  .number button {
    justify-content: end;
    text-align: right;
  }
  tbody tr:hover {
    background: var(--hover);
  }
  tbody tr[aria-selected='true'] {
    background: var(--accent-soft);
    color: var(--accent);
  }
  p {
    position: absolute;
    top: 68px;
    left: 10px;
  }
</style>
