<script lang="ts">
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { Navigation } from '../navigation.svelte';
  import type { LabelView } from '../scene';
  import { parseIds } from '../typed-places';
  import EntryForm from './EntryForm.svelte';

  let { label = $bindable(), navigation }: { label: LabelView; navigation: Navigation } = $props();

  const isFilled = $derived(label.style === 'fill');
  let isUnfolded = $state(false);

  function goTo(typed: string): Promise<void> {
    const ids = parseIds(typed);
    if (ids.length !== 1 || ids[0] === '0') throw new Error('Type one id, other than 0.');
    return navigation.toObject(label, ids[0]);
  }
</script>

<div role="group" aria-label={label.name}>
  <div class="d-flex align-items-center">
    <span class="text-truncate flex-fill fw-medium" class:muted={!label.visible} title={label.name}>
      {label.name}
      {#if label.only.length > 0}<span class="muted small fw-normal">
          ({label.only.length} chosen)
        </span>{/if}
    </span>
    <IconButton
      icon={isFilled ? 'circle-fill' : 'circle'}
      label="{isFilled ? 'Outline' : 'Fill'} {label.name}"
      onclick={() => (label.style = isFilled ? 'outline' : 'fill')}
    />
    <IconButton
      icon="sliders"
      label="More settings for {label.name}"
      aria-expanded={isUnfolded}
      onclick={() => (isUnfolded = !isUnfolded)}
    />
    <IconButton
      icon={label.visible ? 'eye' : 'eye-slash'}
      label="{label.visible ? 'Hide' : 'Show'} {label.name}"
      onclick={() => (label.visible = !label.visible)}
    />
  </div>
  <label class="slider-row">
    <span class="muted small">Opacity</span>
    <input
      type="range"
      min="0"
      max="1"
      step="0.05"
      aria-label="Opacity of {label.name}"
      bind:value={label.opacity}
    />
  </label>
  {#if isUnfolded}
    <div class="panel-details">
      <label class="panel-check">
        <input type="checkbox" class="form-check-input" bind:checked={label.printsIds} /> Print ids
      </label>
      <EntryForm label="Go to id" placeholder="Go to id" submit={goTo} />
      <EntryForm
        label="Show only ids"
        placeholder="Show only: 3, 7, 10-12"
        icon="funnel"
        action="Apply"
        initial={label.only.join(', ')}
        submit={(typed) => (label.only = parseIds(typed))}
      />
    </div>
  {/if}
</div>
