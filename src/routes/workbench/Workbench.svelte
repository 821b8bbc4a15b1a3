<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import { beforeNavigate, goto } from '$app/navigation';
  import { page } from '$app/state';
  import type { Capabilities } from '$lib/contract/extensions';
  import { isConverter } from '$lib/contract/manifest';
  import type { Dataset, SlimTask, Workflow } from '$lib/contract/resources';
  import { typeFlow } from '$lib/contract/type-flow';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import type { Scene } from '$lib/viewer/scene';
  import { projectAddress, workbenchAddress, type WorkbenchPlace } from '../addresses';
  import ImagePane from './ImagePane.svelte';
  import { JobWatcher } from './job-watcher.svelte';
  import LogDrawer from './LogDrawer.svelte';
  import type { StepDraft } from './step-draft.svelte';
  import StepForm from './StepForm.svelte';
  import StepList from './StepList.svelte';
  import { suggestionsFrom } from './suggestions';
  import TaskCatalogue from './TaskCatalogue.svelte';
  import Toolbar from './Toolbar.svelte';
  import { WorkflowEditor } from './workflow-editor.svelte';

  interface Props {
    workflow: Workflow;
    dataset: Dataset;
    datasets: Dataset[];
    tasks: SlimTask[];
    capabilities: Capabilities;
  }

  const { workflow, dataset, datasets, tasks, capabilities }: Props = $props();

  // The page makes a new workbench for each workflow and dataset, so these never change.
  const ids = untrack(() => ({
    project_id: workflow.project_id,
    workflow_id: workflow.id,
    dataset_id: dataset.id
  }));
  const editor = untrack(() => new WorkflowEditor(workflow));
  const watcher = untrack(() => new JobWatcher(ids, capabilities));

  let scene: Scene | undefined = $state.raw();
  let showsLogs = $state(false);
  let marksMissing = $state(false);

  const asked = $derived(page.url.searchParams.get('step'));
  // Without a step in the address, the last one shows the final result.
  const selected = $derived(
    asked === 'add'
      ? undefined
      : (editor.steps.find(({ id }) => String(id) === asked) ?? editor.steps.at(-1))
  );
  const position = $derived(selected ? editor.steps.indexOf(selected) : editor.steps.length);
  const flow = $derived(typeFlow(editor.steps.map(({ saved }) => saved)));
  const shownFlow = $derived(flow.at(selected ? position : -1));

  const maker = $derived(
    editor.steps
      .slice(0, position + 1)
      .findLast(
        ({ saved: { task } }) => isConverter(task.type) || Object.keys(task.output_types).length > 0
      )
  );

  const addressOf = (changes: Partial<WorkbenchPlace>): string =>
    workbenchAddress({
      project: ids.project_id,
      workflow: ids.workflow_id,
      dataset: ids.dataset_id,
      step: selected?.id,
      ...changes
    });

  async function select(step: StepDraft | undefined): Promise<void> {
    if (step) await goto(addressOf({ step: step.id }), { keepFocus: true, replaceState: true });
  }

  async function run(from: number): Promise<void> {
    const invalid = editor.steps.slice(from).find((step) => !step.isValid);
    marksMissing = invalid !== undefined;
    if (invalid) return select(invalid);

    // Skipped steps set no filters, so the job starts with those that they would have set.
    await watcher.run(
      { first_task_index: from, type_filters: flow[from].current_type_filters },
      () => editor.save()
    );
  }

  onMount(() => {
    void watcher.refresh();
    return () => watcher.close();
  });

  // A failure is shown where it can be mended.
  let wasRunning = false;
  $effect(() => {
    const { job, isRunning } = watcher;
    const ran = untrack(() => editor.steps.slice(job?.first_task_index));
    if (wasRunning && job?.status === 'failed')
      void untrack(() => select(ran.find(({ id }) => job.task_statuses[id]?.status === 'failed')));
    wasRunning = isRunning;
  });

  beforeNavigate(({ to, cancel }) => {
    const isLeaving = to?.url.pathname !== page.url.pathname;
    // For a page that closes, cancelling makes the browser ask.
    if (
      isLeaving &&
      editor.saveState === 'unsaved' &&
      (!to || !confirm('Your last edits are not saved. Leave anyway?'))
    )
      cancel();
    void editor.save();
  });

  // A newly chosen step, and a fresh error, are both at the top of the column.
  const headline = $derived(
    `${selected?.id} ${watcher.job?.status === 'failed' && watcher.job.id}`
  );
  function showTop(column: HTMLElement): void {
    if (headline) column.scrollTop = 0;
  }

  async function switchDataset(id: number): Promise<void> {
    if (await editor.save()) await goto(addressOf({ dataset: id }), { invalidateAll: true });
  }
</script>

<TopBar
  trail={[
    { name: workflow.project.name, href: projectAddress(ids.project_id) },
    { name: workflow.name }
  ]}
>
  <Toolbar
    {editor}
    {watcher}
    {datasets}
    canStop={capabilities.stop_jobs}
    ondataset={switchDataset}
    onundo={() => editor.undo().then(select)}
    onrun={() => run(0)}
  />
</TopBar>

<main>
  <StepList
    steps={editor.steps}
    {selected}
    {watcher}
    addressOf={(step) => addressOf({ step })}
    bind:showsLogs
  />

  <div class="settings" {@attach showTop}>
    <ErrorAlert error={watcher.connection.alert} />
    <ErrorAlert error={watcher.action.alert} ondismiss={() => watcher.action.clear()} />
    <ErrorAlert
      error={editor.errors.alert}
      ondismiss={editor.saveState === 'saved' ? () => editor.errors.clear() : undefined}
    />
    {#if selected}
      {#key selected}
        <StepForm
          step={selected}
          {editor}
          {watcher}
          {marksMissing}
          suggestions={suggestionsFrom(editor.steps.slice(0, position), scene)}
          onrun={() => run(position)}
          onlogs={() => (showsLogs = true)}
        />
      {/key}
    {:else}
      <TaskCatalogue
        {tasks}
        isFirst={editor.steps.length === 0}
        onchoose={(id) => editor.add(id).then(select)}
      />
    {/if}
  </div>

  <ImagePane
    {watcher}
    types={{
      ...shownFlow?.current_type_filters,
      ...shownFlow?.input_type_filters,
      ...shownFlow?.output_type_filters
    }}
    made={maker && (watcher.progress[maker.id]?.last_image ?? undefined)}
    onscene={(shown) => (scene = shown)}
  />

  {#if showsLogs}<LogDrawer {watcher} step={selected} onclose={() => (showsLogs = false)} />{/if}
</main>

<style>
  main {
    display: grid;
    flex: 1;
    grid-template:
      'steps settings image' minmax(0, 1fr) 'logs logs image' auto / 248px clamp(320px, 28vw, 420px)
      minmax(420px, 1fr);
    min-height: 0;
    overflow-x: auto;
  }
  .settings {
    display: grid;
    grid-area: settings;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: var(--space-4);
    padding: var(--space-4) 20px var(--space-5);
    overflow: auto;
    background: var(--surface);
  }
</style>
