<script lang="ts">
  import type { Navigation } from '../navigation.svelte';
  import type { Scene } from '../scene';
  import { parseBox } from '../typed-places';
  import EntryForm from './EntryForm.svelte';

  const { scene, navigation }: { scene: Scene; navigation: Navigation } = $props();

  let chosenUnit: 'px' | 'µm' = $state('µm');
  const unit = $derived(scene.micrometresPerPixel ? chosenUnit : 'px');
</script>

<section class="panel-section d-grid gap-1" aria-label="Go to">
  <h2 class="eyebrow">Go to</h2>
  {#if scene.plate}
    <EntryForm
      label="Go to well"
      placeholder="Well, such as {scene.plate.wells[0].name}"
      submit={(text) => navigation.toWell(text)}
    />
  {/if}
  <EntryForm
    label="Go to coordinates"
    placeholder="x, y, width, height"
    submit={(text) => navigation.toBox(parseBox(text), unit)}
  >
    <select
      class="form-select form-select-sm w-auto"
      aria-label="Unit"
      bind:value={() => unit, (next) => (chosenUnit = next)}
    >
      {#if scene.micrometresPerPixel}<option>µm</option>{/if}
      <option>px</option>
    </select>
  </EntryForm>
</section>
