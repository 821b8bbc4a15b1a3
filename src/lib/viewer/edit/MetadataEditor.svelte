<!-- @component Edits the metadata of the image in the middle, then shows what would change before it saves. -->
<script lang="ts">
  import { tick, untrack } from 'svelte';
  import type { MetadataRequest, Preview, Scope } from '$lib/ngff/edit/request';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { EditSubject } from '../scene';
  import type { ViewerState } from '../viewer-state.svelte';
  import AxisFields from './AxisFields.svelte';
  import ChannelFields from './ChannelFields.svelte';
  import type { Edits, Mention } from './edits.svelte';
  import Entry from './Entry.svelte';
  import Faults from './Faults.svelte';
  import { formOf, rebased, requestOf, type MetadataForm } from './form';
  import Review from './Review.svelte';
  import SaveError from './SaveError.svelte';

  interface Props {
    viewer: ViewerState;
    edits: Edits;
    /** Gives the image as the viewer has read it. */
    find: () => Promise<EditSubject>;
    first: EditSubject;
    onclose: () => void;
  }

  const { viewer, edits, find, first, onclose }: Props = $props();

  const startOf = (image: EditSubject): MetadataForm =>
    formOf(
      image,
      (key) => viewer.plainView.channels.find((channel) => channel.key === key)?.window
    );

  const errors = new FormErrorHandler((at) =>
    /^(name|default[ZT]|(channels|axes)\.\d+\.\w+)$/.test(at)
  );
  let subject = $state.raw(untrack(() => first));
  let start = untrack(() => startOf(first));
  let form = $state(structuredClone(start));
  let review: { request: MetadataRequest; preview: Preview; mentions: Mention[] } | undefined =
    $state.raw();
  let element: HTMLFormElement;

  const { description, within, well, size } = $derived(subject);
  const faults = $derived(errors.fields);
  const scopes = $derived.by((): [Scope, string][] => {
    const hasRounds = !!viewer.scene?.parts;
    const all: [Scope, string, boolean][] = [
      ['image', subject.path ? `Image ${subject.path}` : 'This image', true],
      [
        'well',
        well ? `Well ${well}` : 'The whole well',
        within === 'plate' || (within === 'well' && hasRounds)
      ],
      [
        'acquisition',
        hasRounds ? 'This acquisition' : `The whole ${within}`,
        within === 'plate' || within === 'well'
      ],
      ['plate', 'The whole plate', within === 'plate' && hasRounds]
    ];
    return all.flatMap(([scope, name, applies]) => (applies ? [[scope, name]] : []));
  });

  async function focus(selector: string): Promise<void> {
    await tick();
    element?.querySelector<HTMLElement>(selector)?.focus();
  }

  async function look(): Promise<void> {
    const { request, problems } = requestOf(subject, start, $state.snapshot(form));
    if (Object.keys(problems).length > 0) {
      errors.fields = problems;
    } else {
      await errors.attempt(async () => {
        const preview = await edits.writer.preview(request);
        review = { request, preview, mentions: await edits.writer.mentionsOf(preview.renames) };
      });
    }
    await focus(
      review?.preview.files === 0
        ? 'footer .btn-quiet'
        : '[aria-invalid="true"], footer .btn-primary'
    );
  }

  function takeFromViewer(): void {
    description.channels.forEach(({ key }, i) => {
      const shown = viewer.plainView.channels.find((channel) => channel.key === key);
      const { start, end } = shown?.window ?? {};
      if (shown)
        Object.assign(form.channels[i], {
          color: `#${shown.color.toLowerCase()}`,
          start: `${start}`,
          end: `${end}`,
          active: shown.visible
        });
    });
  }

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (errors.busy) return;
    if (!review) return look();
    const { request, preview } = review;
    if (await errors.attempt(() => edits.save(request, preview.fingerprint))) onclose();
    else review = undefined;
  }

  async function reload(): Promise<void> {
    await viewer.open();
    const fresh = await find();
    [form, start, subject] = [
      rebased($state.snapshot(form), start, startOf(fresh)),
      startOf(fresh),
      fresh
    ];
  }
</script>

<svelte:window
  onkeydown={({ key, target }) =>
    key === 'Escape' && target instanceof Node && element.contains(target) && (review = undefined)}
/>

<form
  bind:this={element}
  onsubmit={submit}
  aria-label="Metadata"
  novalidate
  {@attach () => void untrack(() => focus('header button'))}
>
  <header>
    <h2 class="flex-fill text-truncate">
      {review ? 'What will change' : `Metadata${well ? ` of ${well}` : ''}`}
    </h2>
    <IconButton icon="x-lg" label="Close without saving" onclick={onclose} />
  </header>
  <div class="content stack">
    {#if review}
      <Review
        preview={review.preview}
        mentions={review.mentions}
        rescales={form.rescalesRegions}
        onrescale={(rescales) => ((form.rescalesRegions = rescales), look())}
      />
    {:else}
      <fieldset class="stack" disabled={!!edits.readOnly}>
        <div class="stack part">
          <div class="d-flex align-items-center justify-content-between">
            <h3 class="eyebrow">Channels</h3>
            <button type="button" class="link-button small" onclick={takeFromViewer}>
              Use the look on screen
            </button>
          </div>
          <ChannelFields bind:channels={form.channels} stored={description.channels} {faults} />
        </div>
        <div class="stack part">
          <h3 class="eyebrow">Axes</h3>
          {#if description.axes}
            <AxisFields bind:axes={form.axes} stored={description.axes} {faults} />
          {:else}
            <p class="muted small m-0">
              This image does not state its axes and sizes as NGFF 0.4 and 0.5 do, so they cannot be
              changed here.
            </p>
          {/if}
        </div>
        <div class="stack part">
          <h3 class="eyebrow">Image</h3>
          <div class="entry-grid" style:grid-template-columns="auto 2fr 1fr">
            <span aria-hidden="true">Name</span>
            <div style:grid-column="span 2">
              <Entry label="Image name" at="name" {faults} bind:value={form.name} />
            </div>
            <Faults {faults} under="name" />
            <span aria-hidden="true">Creator</span>
            <Entry label="Creator" at="creator" {faults} bind:value={form.creator.name} />
            <Entry
              label="Version of the creator"
              placeholder="Version"
              at="creator"
              {faults}
              bind:value={form.creator.version}
            />
            {#each [['defaultZ', 'plane', size.z], ['defaultT', 'time point', size.t]] as const as [key, noun, count] (key)}
              {#if count > 1 || description[key]}
                <span aria-hidden="true">Opens at {noun}</span>
                <Entry label="Opens at {noun}" at={key} {faults} bind:value={form[key]} />
                <span>of {count}</span>
                <Faults {faults} under={key} />
              {/if}
            {/each}
          </div>
        </div>
      </fieldset>
    {/if}
  </div>
  <footer class="stack">
    <SaveError {errors} {reload} />
    {#if edits.readOnly}
      <div class="notice notice-warning">This cannot be saved. {edits.readOnly}</div>
    {:else}
      {#if !review && form.scope !== 'image'}
        <label class="panel-check">
          <input type="checkbox" class="form-check-input" bind:checked={form.copiesAll} /> Also give them
          this image’s other channel settings and pixel sizes
        </label>
      {/if}
      <div class="d-flex align-items-center gap-2">
        {#if review}
          <button
            type="button"
            class="btn btn-quiet"
            onclick={() => ((review = undefined), focus('footer .btn-primary'))}
          >
            Back
          </button>
        {:else if scopes.length > 1}
          <span class="muted small text-nowrap" aria-hidden="true">Apply to</span>
          <select
            class="form-select form-select-sm w-auto"
            aria-label="Apply to"
            bind:value={form.scope}
          >
            {#each scopes as [scope, name] (scope)}<option value={scope}>{name}</option>{/each}
          </select>
        {/if}
        <button
          class="btn btn-primary ms-auto"
          disabled={review?.preview.files === 0}
          aria-disabled={errors.busy}
        >
          {errors.busy ? 'Working…' : review ? 'Save changes' : 'Review changes'}
        </button>
      </div>
    {/if}
  </footer>
</form>

<style>
  form {
    display: flex;
    flex: 0 0 480px;
    flex-direction: column;
    min-height: 0;
    border-left: 1px solid var(--line);
    background: var(--surface);
  }
  header,
  footer,
  .content {
    padding: var(--space-3) var(--space-4);
  }
  header {
    display: flex;
    align-items: center;
    padding-bottom: 0;
  }
  .content {
    flex: 1;
    overflow: auto;
  }
  footer {
    border-top: 1px solid var(--line);
  }
  footer,
  .part {
    --gap: var(--space-2);
  }
  form :global(.entry-grid) {
    display: grid;
    align-items: center;
    gap: var(--space-1);
  }
  form :global(.entry-grid > span) {
    color: var(--muted);
    font-size: 12px;
  }
  form :global(.entry-grid :is(input, select)) {
    min-width: 0;
  }
  @container viewer (width < 900px) {
    form {
      flex-basis: 78%;
      border-left: 0;
    }
  }
</style>
