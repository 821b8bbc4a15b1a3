<!-- @component The selected step's result on one field, beside any pinned ones. -->
<script lang="ts">
  import isEqual from 'fast-deep-equal';
  import { isConverter } from '$lib/contract/manifest';
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { WorkflowEditor } from '../editing/workflow-editor.svelte';
  import FeatureHistogram from './FeatureHistogram.svelte';
  import FieldTile from './FieldTile.svelte';
  import { Loaded } from './loaded.svelte';
  import { Look } from './look.svelte';
  import LookControls from './LookControls.svelte';
  import PinnedField from './PinnedField.svelte';
  import { MOST_PINS, type Previewing } from './previewing.svelte';
  import { readMeasurements } from './scratch-images';
  import { sweepablesOf } from './sweep';
  import SweepStrip from './SweepStrip.svelte';
  import { placeName } from './wording';

  const { previewing, editor }: { previewing: Previewing; editor: WorkflowEditor } = $props();

  const look = new Look();
  let isSweeping = $state(false);
  let feature: string | undefined = $state();

  const { trial, request, revision, here, pins, unfinished } = $derived(previewing);
  const steps = $derived(previewing.steps());
  const step = $derived(steps.at(-1));
  const {
    result,
    waiting,
    progress,
    lines = []
  } = $derived(trial.answer ?? ({ question: '' } as NonNullable<typeof trial.answer>));
  const others = $derived(pins.filter((pin) => !isEqual(pin, here)));
  const isPinned = $derived(others.length < pins.length);
  const sweepables = $derived(
    step && !unfinished && !isConverter(step.task.type) ? sweepablesOf(step) : []
  );
  const measurements = new Loaded(
    () => result?.table && { image: result.image, name: result.table.name },
    ({ image, name }) => readMeasurements(image, name)
  );
  // They hold their place while the next result is on its way, so that the picture keeps its size.
  let cautions: string[] = $state.raw([]);
  $effect(() => {
    if (!trial.isBusy) cautions = result?.cautions ?? [];
  });
  // What it says of files is about scratch space, and not about the dataset.
  const line = $derived(
    result?.lines.findLast((each) => !/^(Wrote|The objects have changed)/.test(each))
  );
  const said = $derived(line && `In this preview: ${line}`);
</script>

{#if !step}
  <EmptyState
    icon="lightning-charge"
    title="Choose a step"
    text="Its result on one field appears here, and follows your settings."
  />
{:else if !trial.input && !trial.isBusy}
  <EmptyState
    icon="lightning-charge"
    title="Nothing to show yet"
    text={unfinished ? `Fill in “${unfinished.title}” first.` : 'The reason is beside the form.'}
  />
{:else}
  <div class="tiles" class:several={others.length > 0}>
    <FieldTile {trial} {look} label="Preview">
      <IconButton
        icon={isPinned ? 'pin-angle-fill' : 'pin-angle'}
        label={isPinned ? 'Unpin this field' : 'Pin this field'}
        onclick={() =>
          here && previewing.setPins(isPinned ? others : [...pins, here].slice(-MOST_PINS))}
      />
    </FieldTile>
    {#each others as pin (pin)}
      <PinnedField
        request={request && { ...request, place: { ...request.place, ...pin } }}
        {revision}
        {look}
        name={trial.setting ? placeName({ ...trial.setting, ...pin }) : pin.name}
        onremove={() => previewing.setPins(pins.filter((each) => each !== pin))}
      />
    {/each}
  </div>
  <footer class="stack">
    {#if trial.input}<LookControls
        input={trial.input}
        {look}
        isOverlay={!!result?.alignment}
      />{/if}
    {#if measurements.current}<FeatureHistogram
        {...measurements.current}
        {look}
        bind:chosen={feature}
      />{/if}
    {#if isSweeping && sweepables.length > 0}
      {#key step}
        <SweepStrip
          {step}
          {editor}
          choices={sweepables}
          {request}
          {revision}
          {look}
          onclose={() => (isSweeping = false)}
        />
      {/key}
    {/if}
    <div class="d-flex align-items-center gap-2 small state">
      <span class="muted flex-fill text-truncate" title={said}>
        {#if unfinished}
          Fill in “{unfinished.title}” first.
        {:else if waiting !== undefined}
          “{steps[waiting]?.title}” is from a package, and can take a while.
        {:else if trial.isBusy}
          {progress ? `Running “${steps[progress.step]?.title}”…` : 'Working…'}
        {:else}
          {said}
        {/if}
      </span>
      {#if waiting !== undefined}
        <button class="btn btn-primary btn-sm" onclick={() => previewing.allowPackages(true)}>
          Run the preview
        </button>
      {:else if trial.isBusy && request?.runs_packages}
        <button class="btn btn-quiet btn-sm" onclick={() => previewing.allowPackages(false)}>
          Cancel
        </button>
      {/if}
      {#if !isSweeping && sweepables.length > 0}
        <button class="btn btn-quiet btn-sm" onclick={() => (isSweeping = true)}>
          <i class="bi bi-layout-three-columns" aria-hidden="true"></i> Sweep a setting
        </button>
      {/if}
    </div>
    {#if request?.runs_packages && (lines.length > 0 || result)}
      <textarea
        class="form-control form-control-sm font-monospace"
        aria-label="Log of the preview"
        rows="3"
        readonly
        value={(lines.length > 0 ? lines : (result?.lines ?? [])).join('\n')}
        {@attach (box) => void (lines && (box.scrollTop = box.scrollHeight))}></textarea>
    {/if}
    {#each cautions as caution (caution)}
      <p class="muted small m-0 caution" class:invisible={trial.isBusy} role="note">
        <i class="bi bi-info-circle" aria-hidden="true"></i> <span>{caution}</span>
      </p>
    {/each}
  </footer>
{/if}

<style>
  .tiles {
    display: grid;
    flex: 1;
    grid-auto-rows: minmax(0, 1fr);
    gap: 2px;
    min-height: 160px;
    background: var(--line);
  }
  .several {
    grid-template-columns: 1fr 1fr;
  }
  footer {
    --gap: var(--space-2);
    max-height: 60%;
    padding: var(--space-2) var(--space-3);
    overflow: auto;
    border-top: 1px solid var(--line);
    background: var(--surface);
  }
  .state {
    min-height: 28px;
  }
  .caution {
    display: flex;
    gap: var(--space-2);
  }
  .caution .bi {
    flex: none;
    margin-top: 2px;
    color: var(--warning);
  }
</style>
