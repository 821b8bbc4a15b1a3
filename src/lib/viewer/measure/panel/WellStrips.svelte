<!-- @component The wells of each condition as dots on one scale, with their mean. -->
<script lang="ts">
  import type { Cell } from '$lib/ngff/tables/columns';
  import { compareNames } from '$lib/text/names';
  import { countOf } from '$lib/text/wording';
  import { formatValue } from '../../format';
  import type { WellValue } from '../explorer';
  import { NO_GROUP } from '../groups';
  import { featureColor } from '../object-looks';
  import { summarise } from '../statistics';

  interface Props {
    wells: WellValue[];
    condition: string;
    shareOf: (value: number) => number;
    onchoose: (well: string) => void;
  }

  const { wells, condition, shareOf, onchoose }: Props = $props();

  function compare(a: Cell | undefined, b: Cell | undefined): number {
    if (a == null || b == null) return Number(a == null) - Number(b == null);
    return typeof a === 'number' && typeof b === 'number'
      ? a - b
      : compareNames(String(a), String(b));
  }

  const groups = $derived(
    [...new Set(wells.map((well) => well.condition))].sort(compare).map((value) => {
      const members = wells.filter((well) => well.condition === value);
      const mean = summarise(
        Float64Array.from(members, (well) => well.value),
        'mean'
      );
      return { name: String(value ?? NO_GROUP.name), members, mean };
    })
  );
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<div class="strips" tabindex="0" role="region" aria-label="Wells by {condition}">
  <table>
    <thead>
      <tr>
        <th scope="col" class="text-truncate">{condition}</th><th scope="col">Wells</th><th
          scope="col"
        >
          Mean
        </th>
      </tr>
    </thead>
    <tbody>
      {#each groups as { name, members, mean }, i (i)}
        <tr>
          <th scope="row" class="text-truncate" title={name}>{name}</th>
          <td>
            <div class="track" role="group" aria-label={countOf(members.length, 'well')}>
              <i style:left="{100 * shareOf(mean)}%"></i>
              {#each members as { well, value } (well)}
                <button
                  tabindex="-1"
                  aria-label="Go to {well}"
                  title="{well}: {formatValue(value)}"
                  style:left="{100 * shareOf(value)}%"
                  style:background={featureColor(shareOf(value))}
                  onclick={() => onchoose(well)}
                ></button>
              {/each}
            </div>
          </td>
          <td>{formatValue(mean)}</td>
        </tr>
      {/each}
    </tbody>
  </table>
</div>

<style>
  .strips {
    flex: 2 1 0;
    min-width: 0;
    overflow: auto;
  }
  table {
    width: 100%;
    table-layout: fixed;
    font-size: 12px;
    font-variant-numeric: tabular-nums;
    line-height: 20px;
  }
  th {
    font-weight: 400;
  }
  thead th {
    color: var(--muted);
  }
  tr > :first-child {
    width: 28%;
  }
  tr > :last-child {
    width: 52px;
    text-align: right;
  }
  .track {
    position: relative;
    height: 1px;
    margin-inline: 6px;
    background: var(--line);
  }
  .track > * {
    position: absolute;
    translate: -50% -50%;
  }
  i {
    width: 2px;
    height: 16px;
    background: var(--text);
  }
  button {
    width: 9px;
    height: 9px;
    padding: 0;
    border: 1px solid var(--muted);
    border-radius: 50%;
  }
</style>
