<script lang="ts">
  import { UNITS } from '$lib/ngff/edit/axis-rules';
  import type { AxisSettings } from '$lib/ngff/edit/geometry';
  import Entry from './Entry.svelte';
  import Faults from './Faults.svelte';
  import type { MetadataForm } from './form';

  interface Props {
    axes: MetadataForm['axes'];
    stored: AxisSettings[];
    faults: Record<string, string>;
  }

  let { axes = $bindable(), stored, faults }: Props = $props();
</script>

{#snippet choice(i: number, key: 'type' | 'unit', label: string, options: Record<string, string>)}
  {@const at = `axes.${i}.${key}`}
  <select
    class="form-select form-select-sm"
    aria-label="{label} of axis {stored[i].name}"
    aria-invalid={at in faults}
    aria-describedby={at in faults ? `fault-${at}` : undefined}
    bind:value={axes[i][key]}
  >
    {#if !Object.hasOwn(options, axes[i][key])}<option value={axes[i][key]}>
        {axes[i][key] || '–'}
      </option>{/if}
    {#each Object.entries(options) as [value, text] (value)}<option {value}>{text}</option>{/each}
  </select>
{/snippet}

<div class="entry-grid" style:grid-template-columns="1.1fr 2.7fr 2fr 2.3fr 1.3fr 1.3fr">
  {#each ['Name', 'Type', 'Pixel size', 'Unit', 'Scale', 'Offset'] as heading (heading)}<span
      aria-hidden="true"
    >
      {heading}
    </span>{/each}
  {#each axes as axis, i (i)}
    {@const [at, of] = [`axes.${i}`, `axis ${stored[i].name}`]}
    <Entry label="Name of {of}" at="{at}.name" {faults} bind:value={axis.name} />
    {@render choice(i, 'type', 'Type', { time: 'Time', channel: 'Channel', space: 'Space' })}
    {#if axis.type === 'channel' && !axis.unit}
      <div style:grid-column="span 4"></div>
    {:else}
      <Entry label="Pixel size of {of}" at="{at}.pixelSize" {faults} bind:value={axis.pixelSize} />
      {@render choice(i, 'unit', 'Unit', { '': 'None', ...UNITS[axis.type] })}
      <Entry label="Root scale of {of}" at="{at}.scale" {faults} bind:value={axis.scale} />
      <Entry
        label="Root offset of {of}"
        at="{at}.translation"
        {faults}
        bind:value={axis.translation}
      />
    {/if}
    <Faults {faults} under={at} />
  {/each}
</div>
<p class="muted small m-0">
  The pixel size is that of the finest level; the other levels and the labels follow. Scale and
  offset are the root transform, which is applied on top.
</p>
