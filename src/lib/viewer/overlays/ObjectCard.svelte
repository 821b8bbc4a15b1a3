<script lang="ts">
  import { arrangeMeasurements, objectName } from '../format';
  import type { Reading } from '../scene';

  interface Props {
    reading: Reading;
    well?: string;
    at: { x: number; y: number };
    size: { width: number; height: number };
  }

  const { reading, well, at, size }: Props = $props();

  const GAP = 18;
  /** The scale bar and the values under the pointer stay uncovered. */
  const STATUS_HEIGHT = 72;
  let card = $state({ width: 0, height: 0 });

  /** After the pointer if it fits there, and otherwise before it. */
  function position(pointer: number, length: number, limit: number): string {
    const fitsAfter = pointer + GAP + length <= limit;
    return `${Math.max(0, fitsAfter ? pointer + GAP : pointer - GAP - length)}px`;
  }
</script>

<div
  class="object-card"
  role="tooltip"
  bind:offsetWidth={card.width}
  bind:offsetHeight={card.height}
  style:left={position(at.x, card.width, size.width)}
  style:top={position(at.y, card.height, size.height - STATUS_HEIGHT)}
>
  {#each reading.objects as { label, id, color, measurements } (label)}
    {@const { general, statistics, intensities } = arrangeMeasurements(measurements)}
    <header>
      <span class="ring" style:border-color="rgb({color})"></span>
      <b>{objectName(label, id)}</b>
      {#if well}<span class="muted ms-auto ps-3">Well {well}</span>{/if}
    </header>
    {#if general.length > 0}
      <dl>
        {#each general as [name, text] (name)}
          <dt>{name}</dt>
          <dd>{text}</dd>
        {/each}
      </dl>
    {/if}
    {#if intensities.length > 0}
      <table>
        <thead>
          <tr>
            <th scope="col">Intensity</th>
            {#each statistics as name (name)}<th scope="col">{name}</th>{/each}
          </tr>
        </thead>
        <tbody>
          {#each intensities as [channel, cells] (channel)}
            <tr>
              <th scope="row">{channel}</th>
              {#each cells as text, i (i)}<td>{text}</td>{/each}
            </tr>
          {/each}
        </tbody>
      </table>
    {/if}
    {#if measurements.length === 0}<span class="muted">No measurements to show.</span>{/if}
  {/each}
</div>

<style>
  .object-card {
    position: absolute;
    display: grid;
    gap: var(--space-2);
    width: max-content;
    padding: var(--space-3);
    border: 1px solid var(--line-strong);
    border-radius: var(--radius-large);
    background: var(--surface);
    box-shadow: var(--shadow);
    font-size: var(--text-small);
    font-variant-numeric: tabular-nums;
    pointer-events: none;
  }
  header {
    display: flex;
    align-items: center;
    gap: var(--space-2);
  }
  .ring {
    width: 12px;
    height: 12px;
    border: 2px solid;
    border-radius: 50%;
  }
  dl {
    display: grid;
    grid-template-columns: auto auto;
    column-gap: var(--space-4);
    margin: 0;
  }
  dt,
  th {
    color: var(--muted);
    font-weight: 400;
  }
  dd,
  td,
  th + th {
    margin: 0;
    padding-left: var(--space-3);
    text-align: right;
  }
  thead th {
    padding-top: var(--space-2);
    border-top: 1px solid var(--line);
  }
</style>
