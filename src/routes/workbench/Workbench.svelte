<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import { goto } from '$app/navigation';
  import { page } from '$app/state';
  import { api } from '$lib/client/browser';
  import { session } from '$lib/client/session.svelte';
  import type { Installed } from '$lib/contract/catalogue';
  import type { Capabilities } from '$lib/contract/extensions';
  import { isConverter } from '$lib/contract/manifest';
  import type { Dataset, Workflow } from '$lib/contract/replies';
  import { Latest } from '$lib/ui/latest.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import { projectAddress, workbenchAddress } from '../addresses';
  import Alerts from './Alerts.svelte';
  import TaskCatalogue from './catalogue/TaskCatalogue.svelte';
  import type { StepDraft } from './editing/step-draft.svelte';
  import type { WorkflowEditor } from './editing/workflow-editor.svelte';
  import ImagePane from './ImagePane.svelte';
  import { setLinks } from './links';
  import { Previewing } from './preview/previewing.svelte';
  import { may } from './rights';
  import { Checks } from './running/checks.svelte';
  import { forecast, type RunPlan } from './running/forecast';
  import { JobWatcher } from './running/job-watcher.svelte';
  import { Launcher } from './running/launcher.svelte';
  import LogDrawer from './running/LogDrawer.svelte';
  import RunPane from './running/RunPane.svelte';
  import SharePane from './SharePane.svelte';
  import StepPane from './step/StepPane.svelte';
  import StepList from './StepList.svelte';
  import Toolbar from './Toolbar.svelte';

  interface Props {
    editor: WorkflowEditor;
    workflow: Workflow;
    dataset: Dataset;
    datasets: Dataset[];
    tasks: Installed[];
    capabilities: Capabilities;
  }

  const { editor, workflow, dataset, datasets, tasks, capabilities }: Props = $props();

  // The page makes a new workbench for each workflow and dataset, so these never change.
  const ids = untrack(() => ({ ...editor.store.ids, dataset_id: dataset.id }));
  const watcher = untrack(() => new JobWatcher(ids, capabilities));
  let plan: RunPlan = $state.raw({ first: 0, last: Infinity, attributes: {} });

  const parameter = (name: string): string | undefined =>
    page.url.searchParams.get(name) ?? undefined;
  const { steps } = $derived(editor);
  const pane = $derived(
    (['add', 'run', 'share'] as const).find((name) => name === parameter('step')) ??
      (steps.length === 0 ? 'add' : undefined)
  );
  // Without a step in the address, the last one shows the final result.
  const selected = $derived(
    pane ? undefined : (steps.find(({ id }) => String(id) === parameter('step')) ?? steps.at(-1))
  );
  const position = $derived(selected ? steps.indexOf(selected) : steps.length - 1);
  const insertAt = $derived(
    Math.max(0, Math.min(steps.length, Number(parameter('at') ?? steps.length) || 0))
  );

  const isPreviewing = $derived(parameter('preview') !== undefined);
  const checks = new Checks(() => steps, watcher);
  const previewing = new Previewing(
    () => (isPreviewing && selected ? steps.slice(0, position + 1) : []),
    watcher
  );

  const link = setLinks((changes) =>
    workbenchAddress({
      project: ids.project_id,
      workflow: ids.workflow_id,
      dataset: ids.dataset_id,
      step: selected?.id ?? pane,
      tab: 'step' in changes ? undefined : parameter('tab'),
      log: parameter('log'),
      preview: isPreviewing ? 'on' : undefined,
      ...changes
    })
  );

  /** The list and its revision change together, so that the viewer reads the store once. */
  const wanted = $derived(watcher.isLoaded ? watcher.revision : undefined);
  const listing = new Latest(() => {
    const revision = wanted;
    if (revision)
      return api
        .queryImages({ ...ids, body: {} })
        .then(({ items }) => ({ images: items, revision }));
  });
  const images = $derived(listing.value?.images ?? []);

  // As text, so that typing in a form does not sort a plate's images again.
  const filtering = $derived(
    JSON.stringify(
      steps.map(({ id, body, task: { type, input_types, output_types } }) => ({
        id,
        type_filters: body.type_filters,
        task: { type, input_types, output_types }
      }))
    )
  );
  const planned = $derived(JSON.parse(filtering));
  const forecasts = $derived(
    forecast(planned, images, { first: 0, last: Infinity, attributes: {} })
  );
  const maker = $derived(
    steps
      .slice(0, position + 1)
      .findLast(({ task }) => isConverter(task.type) || Object.keys(task.output_types).length > 0)
  );

  async function select(step: StepDraft | undefined, tab?: string): Promise<void> {
    const address = link(step === selected && !tab ? {} : { step: step?.id, tab });
    if (step) await goto(address, { keepFocus: true, replaceState: true });
  }

  const launcher = untrack(() => new Launcher(editor, watcher, checks, select));
  const run = (...plans: Partial<RunPlan>[]): Promise<void> => launcher.run(plans);

  $effect(() => {
    if (!session.hasExpired) void untrack(() => watcher.refresh());
  });
  onDestroy(() => watcher.close());

  // A failure is shown where it can be mended, unless that would take the keys from under the user's hands.
  let wasRunning = false;
  $effect(() => {
    const { job, isRunning } = watcher;
    const ran = untrack(() => steps.slice(job?.first_task_index));
    const isTyping = document.activeElement?.matches('input, textarea, select');
    if (wasRunning && job?.status === 'failed' && !isTyping)
      void untrack(() => select(ran.find(({ id }) => job.task_statuses[id]?.status === 'failed')));
    // The preview would hide the results.
    if (wasRunning && job?.status === 'done' && !isRunning && !isTyping)
      void untrack(
        () =>
          isPreviewing &&
          goto(link({ preview: undefined }), { keepFocus: true, replaceState: true })
      );
    wasRunning = isRunning;
  });

  // A newly chosen step, and a fresh error, are both at the top of the column.
  const headline = $derived(
    `${selected?.id ?? pane} ${launcher.marksMissing} ${watcher.job?.status === 'failed' && watcher.job.id}`
  );
  function showTop(column: HTMLElement): void {
    if (headline && !column.querySelector(':is(input, textarea):focus')) column.scrollTop = 0;
  }

  async function switchDataset(id: number): Promise<void> {
    if (await editor.save())
      await goto(link({ dataset: id, log: undefined }), { invalidateAll: true, keepFocus: true });
  }
</script>

<svelte:window onfocus={() => checks.lookAgain()} />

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
    ondataset={switchDataset}
    ontravel={(direction) => editor.travel(direction).then(select)}
    onrun={() => run({})}
  />
</TopBar>

<main class:wide={pane === 'run'} data-sveltekit-keepfocus data-sveltekit-replacestate>
  <StepList
    {editor}
    {watcher}
    {checks}
    onrun={(stretches) => run(...stretches)}
    {selected}
    {pane}
    {insertAt}
    showsLogs={parameter('log') !== undefined}
  />

  <div class="settings stack" {@attach showTop}>
    {#if selected}
      {#key selected}
        <StepPane
          step={selected}
          tab={parameter('tab')}
          {editor}
          {watcher}
          {tasks}
          {forecasts}
          marksMissing={launcher.marksMissing}
          findings={checks.of(selected)}
          onrun={run}
          onselect={select}
        />
      {/key}
    {:else if pane === 'run'}
      <RunPane
        bind:plan
        {steps}
        {images}
        forecasts={forecast(planned, images, plan)}
        {watcher}
        onrun={() => run(plan)}
      />
    {:else if pane === 'share'}
      <SharePane {workflow} {editor} />
    {:else if !may('Edit')}
      <p class="muted m-0">Only those who may edit this project can add steps.</p>
    {:else}
      <TaskCatalogue
        {tasks}
        previous={steps[insertAt - 1]?.title}
        onchoose={(id) => editor.add(id, insertAt).then(select)}
      />
    {/if}
  </div>

  <Alerts {editor} {watcher} {launcher} {previewing} listingError={listing.error} />

  <ImagePane
    {editor}
    {previewing}
    {isPreviewing}
    {watcher}
    listing={listing.value}
    types={{ ...forecasts[position]?.gets, ...forecasts[position]?.makes }}
    made={maker && (watcher.progress[maker.id]?.last_image ?? undefined)}
  />

  {#if parameter('log') !== undefined}<LogDrawer
      {watcher}
      step={selected}
      wanted={parameter('log')}
    />{/if}
</main>

<style>
  main {
    --middle: clamp(340px, 30vw, 460px);
    display: grid;
    flex: 1;
    grid-template:
      'steps settings image' minmax(0, 1fr)
      'steps alerts image' auto 'logs logs image' auto / 248px var(--middle)
      minmax(420px, 1fr);
    min-height: 0;
    overflow-x: auto;
  }
  .wide {
    --middle: clamp(340px, 100vw - 896px, 640px);
  }
  .settings {
    grid-area: settings;
    padding: var(--space-4) 20px var(--space-5);
    overflow: auto;
    background: var(--surface);
  }
</style>
