<script lang="ts">
  import { untrack } from 'svelte';
  import { beforeNavigate, invalidateAll } from '$app/navigation';
  import { page } from '$app/state';
  import { api } from '$lib/client/browser';
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import NameForm from '$lib/ui/NameForm.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import { projectAddress } from '../addresses';
  import type { PageProps } from './$types';
  import { WorkflowEditor } from './editing/workflow-editor.svelte';
  import Workbench from './Workbench.svelte';

  const { data }: PageProps = $props();

  const { id, project, name } = $derived(data.workflow);
  // The editor lasts while the dataset changes, and with it what can be undone.
  const editor = $derived.by(() => {
    void id;
    return untrack(() => new WorkflowEditor(data.workflow, data.capabilities.guarded_saves));
  });
  $effect(() => {
    const opened = editor;
    return () => opened.close();
  });

  /** Faults are shown once typing has paused this long, so half a number is not scolded. */
  const CHECK_MS = 200;
  $effect(() => {
    const drafts = editor.steps;
    for (const step of drafts) void step.settings;
    const timer = setTimeout(() => drafts.forEach((step) => step.showFaults()), CHECK_MS);
    return () => clearTimeout(timer);
  });

  beforeNavigate(({ to, cancel }) => {
    if (to?.url.pathname === page.url.pathname) return;
    // An unguarded save reads before it writes, and a page that closes gets only one request.
    const isAtRisk =
      editor.saveState === 'unsaved' ||
      (!to && editor.saveState === 'saving' && !editor.store.isGuarded);
    // For a page that closes, cancelling makes the browser ask.
    if (isAtRisk && (!to || !confirm('Your last edits are not saved. Leave anyway?'))) cancel();
    void editor.save();
  });
</script>

<svelte:window onfocus={() => editor.catchUp()} />

{#if data.dataset}
  {#key `${id} ${data.dataset.id}`}
    <Workbench {...data} dataset={data.dataset} {editor} />
  {/key}
{:else}
  <TopBar trail={[{ name: project.name, href: projectAddress(project.id) }, { name }]} />
  <main class="page">
    <EmptyState
      icon="grid-3x3-gap"
      title="First, a dataset"
      text="It will hold the images and results of this workflow."
    >
      <NameForm
        label="Dataset name"
        action="Create dataset"
        submit={(name) =>
          api.createDataset({ project_id: project.id, body: { name } }).then(invalidateAll)}
      />
    </EmptyState>
  </main>
{/if}
