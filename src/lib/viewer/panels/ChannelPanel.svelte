<script lang="ts">
  import { tick } from 'svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import type { Edits, Mention } from '../edit/edits.svelte';
  import SaveError from '../edit/SaveError.svelte';
  import StepWarning from '../edit/StepWarning.svelte';
  import type { ChannelView, Scene } from '../scene';
  import type { ViewerState } from '../viewer-state.svelte';
  import ChannelRow from './ChannelRow.svelte';

  interface Props {
    viewer: ViewerState;
    scene: Scene;
    edits: Edits;
  }

  const { viewer, scene, edits }: Props = $props();

  const errors = new FormErrorHandler((field) => /^channels\.\d+\.label$/.test(field));
  let form: HTMLFormElement;
  let mentions: Mention[] = $state.raw([]);
  let draft: { names: string[]; namesBefore: string[]; viewBefore: ChannelView[] } | undefined =
    $state();
  let isSaved = $state(false);

  // The names being typed belong to these channels, and to no others.
  const channelKeys = $derived(scene.channels.map(({ key }) => key).join());
  $effect(() => {
    if (channelKeys) draft = undefined;
  });

  async function setDraft(next: typeof draft, focus: string): Promise<void> {
    draft = next;
    errors.clear();
    await tick();
    form.querySelector<HTMLElement>(focus)?.focus();
  }

  function edit(): void {
    const names = scene.channels.map(({ label }) => label);
    [isSaved, mentions] = [false, []];
    // The warning is a courtesy, and an edit does not depend on it.
    edits.writer.mentionsOf(names.map((from) => ({ of: 'label', from }))).then(
      (found) => (mentions = found),
      () => {}
    );
    void setDraft(
      { names, namesBefore: [...names], viewBefore: $state.snapshot(viewer.view.channels) },
      '[aria-label="Channel name"]'
    );
  }

  function cancel(): void {
    if (draft) viewer.view.channels = draft.viewBefore;
    void setDraft(undefined, 'header button');
  }

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (!draft) return;
    const channels = viewer.channelEdits(draft.names);
    isSaved = await errors.attempt(async () => {
      const { path, description } = await viewer.store.subjectNear();
      const seen = JSON.stringify(description);
      await edits.save({ kind: 'metadata', images: [path], scope: 'acquisition', seen, channels });
    });
    if (isSaved) await setDraft(undefined, 'header button');
  }

  async function reload(): Promise<void> {
    await viewer.open();
    if (!draft) return;
    const { names, namesBefore } = draft;
    draft.namesBefore = scene.channels.map(({ label }) => label);
    draft.names = draft.namesBefore.map((label, i) =>
      names[i] === namesBefore[i] ? label : names[i]
    );
  }

  const isRenamed = ({ from }: Mention): boolean =>
    !!draft && draft.names[draft.namesBefore.indexOf(from)]?.trim() !== from;
</script>

<form bind:this={form} onsubmit={submit} aria-label="Channels" novalidate>
  <header>
    <h2 class="eyebrow">Channels</h2>
    <span class="muted small" role="status">{isSaved ? 'Saved' : ''}</span>
    {#if draft}
      <button type="button" class="btn btn-plain btn-sm" onclick={cancel}>Cancel</button>
      <button class="btn btn-primary btn-sm" disabled={errors.busy}>Save channels</button>
    {:else if !edits.readOnly}
      <button type="button" class="btn btn-plain btn-sm" onclick={edit}>
        <i class="bi bi-pencil" aria-hidden="true"></i> Edit channels
      </button>
    {:else}
      <span class="muted small text-truncate" title={edits.readOnly}>
        {edits.readOnly.startsWith('Read-only') ? edits.readOnly : 'Read-only'}
      </span>
    {/if}
  </header>
  <SaveError {errors} {reload} />
  {#each scene.channels as channel, i (channel.key)}
    <ChannelRow
      {channel}
      bind:view={viewer.view.channels[i]}
      name={draft?.names[i]}
      error={errors.fields[`channels.${i}.label`]}
      samples={viewer.survey.samples[channel.key]}
      onname={(name) => draft?.names.splice(i, 1, name)}
      onauto={(isAggressive) => viewer.autoContrast(viewer.view.channels[i], isAggressive)}
    />
  {/each}
  {#if draft}
    <StepWarning mentions={mentions.filter(isRenamed)} />
    <p class="muted small m-0">
      Saves names, colours and contrast to {scene.plate ? 'every well' : 'the image'}.
    </p>
  {/if}
</form>

<style>
  form {
    display: grid;
    align-content: start;
    gap: var(--space-3);
  }
  header {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    min-height: 28px;
  }
  [role='status'] {
    margin-right: auto;
  }
  @container viewer (width < 900px) {
    form {
      gap: var(--space-1);
    }
  }
</style>
