<script lang="ts">
  import type { Description } from '$lib/ngff/edit/description';
  import Entry from './Entry.svelte';
  import Faults from './Faults.svelte';
  import type { MetadataForm } from './form';

  interface Props {
    channels: MetadataForm['channels'];
    stored: Description['channels'];
    faults: Record<string, string>;
  }

  let { channels = $bindable(), stored, faults }: Props = $props();
</script>

<div class="entry-grid" style:grid-template-columns="24px 3fr 2.4fr 1.7fr 1.7fr 36px">
  {#each ['', 'Name', 'Wavelength id', 'Black', 'White', 'Shown'] as heading (heading)}<span
      aria-hidden="true"
    >
      {heading}
    </span>{/each}
  {#each channels as channel, i (i)}
    {@const [at, of] = [`channels.${i}`, stored[i].label]}
    <input type="color" class="swatch" aria-label="Colour of {of}" bind:value={channel.color} />
    <Entry label="Name of {of}" at="{at}.label" {faults} bind:value={channel.label} />
    <Entry
      label="Wavelength id of {of}"
      at="{at}.wavelengthId"
      {faults}
      bind:value={channel.wavelengthId}
    />
    <Entry label="Black level of {of}" at="{at}.window" {faults} bind:value={channel.start} />
    <Entry label="White level of {of}" at="{at}.window" {faults} bind:value={channel.end} />
    <input
      type="checkbox"
      class="form-check-input m-auto"
      aria-label="Show {of} on opening"
      bind:checked={channel.active}
    />
    <Faults {faults} under={at} />
  {/each}
</div>
