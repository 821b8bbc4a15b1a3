<script lang="ts">
  import { tick } from 'svelte';
  import { jobsAddress } from '../addresses';
  import type { StepDraft } from './editing/step-draft.svelte';
  import type { WorkflowEditor } from './editing/workflow-editor.svelte';
  import { getLinks } from './links';
  import { may } from './rights';
  import type { Checks } from './running/checks.svelte';
  import type { JobWatcher } from './running/job-watcher.svelte';
  import { dueSteps, stalenessOf, stretchesOf } from './running/staleness';
  import { stateOf } from './running/step-state';
  import StepItem from './StepItem.svelte';

  interface Props {
    editor: WorkflowEditor;
    watcher: JobWatcher;
    checks: Checks;
    selected: StepDraft | undefined;
    pane: string | undefined;
    insertAt: number;
    showsLogs: boolean;
    onrun: (stretches: { first: number; last: number }[]) => void;
  }

  const { editor, watcher, checks, selected, pane, insertAt, showsLogs, onrun }: Props = $props();

  const link = getLinks();
  const { steps } = $derived(editor);
  let dragged: StepDraft | undefined = $state.raw();
  /** The gap that it would be dropped in, counted from the one before the first step. */
  let gap: number | undefined = $state();
  let announcement = $state('');
  const marked = $derived(
    gap ?? (pane === 'add' && insertAt < steps.length ? insertAt : undefined)
  );

  const due = $derived(dueSteps(steps, watcher));
  const offersChanged = $derived(
    may('Run') &&
      !watcher.isRunning &&
      due.includes(true) &&
      (due.includes(false) || stalenessOf(steps, watcher).some(Boolean))
  );

  async function move(step: StepDraft, to: (order: number) => number): Promise<void> {
    if (await editor.move(step, to))
      announcement = `${step.title} is now step ${steps.indexOf(step) + 1}.`;
  }

  async function onkeydown(
    event: KeyboardEvent & { currentTarget: HTMLElement },
    step: StepDraft
  ): Promise<void> {
    const by = event.altKey && may('Edit') && { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!by) return;
    event.preventDefault();
    const item = event.currentTarget;
    await move(step, (order) => order + by).then(tick);
    // An element loses the focus when it is moved.
    item.focus();
  }

  function dragOver(event: DragEvent & { currentTarget: HTMLElement }, index: number): void {
    if (!dragged) return;
    event.preventDefault();
    const { top, height } = event.currentTarget.getBoundingClientRect();
    gap = index + Number(event.clientY > top + height / 2);
  }

  function drop(event: DragEvent): void {
    event.preventDefault();
    const target = gap;
    if (dragged && target !== undefined)
      void move(dragged, (order) => target - Number(order < target));
  }
</script>

<nav aria-label="Steps">
  <h2 class="eyebrow">Steps</h2>
  <ol>
    {#each steps as step, index (step)}
      <li
        class:before={marked === index}
        class:after={marked === steps.length && index === steps.length - 1}
        class:dragged={step === dragged}
        ondragover={(event) => dragOver(event, index)}
        ondrop={drop}
      >
        {#if may('Edit')}<a
            class="insert"
            href={link({ step: 'add', at: index })}
            aria-label="Insert as step {index + 1}"
            title="Insert a step here"
          >
            <i class="bi bi-plus" aria-hidden="true"></i>
          </a>{/if}
        <StepItem
          number={index + 1}
          name={step.title}
          state={watcher.isLoaded
            ? stateOf(step, steps.slice(0, index), watcher)
            : { kind: 'idle', text: '…' }}
          findings={checks.of(step)}
          href={link({ step: step.id })}
          aria-current={step === selected ? 'step' : undefined}
          aria-keyshortcuts="Alt+ArrowUp Alt+ArrowDown"
          draggable={!watcher.isRunning && may('Edit')}
          ondragstart={() => (dragged = step)}
          ondragend={() => (dragged = gap = undefined)}
          onkeydown={(event) => onkeydown(event, step)}
        />
      </li>
    {/each}
  </ol>
  {#if may('Edit')}<a
      class="step-row add"
      href={link({ step: 'add' })}
      aria-current={pane === 'add' && insertAt === steps.length ? 'step' : undefined}
    >
      <span class="step-marker" aria-hidden="true"><i class="bi bi-plus-lg"></i></span> Add step
    </a>{/if}
  {#if offersChanged}
    <button
      class="btn btn-quiet m-2"
      title="Runs {due.flatMap((isDue, index) => (isDue ? `step ${index + 1}` : [])).join(', ')}"
      onclick={() => onrun(stretchesOf(due))}
    >
      <i class="bi bi-arrow-repeat" aria-hidden="true"></i> Run what changed
    </button>
  {/if}
  <span class="visually-hidden" aria-live="polite">{announcement}</span>
  <div class="foot">
    <a
      class="btn btn-plain btn-sm"
      href={link({ log: showsLogs ? undefined : '' })}
      aria-expanded={showsLogs}
    >
      <i class="bi bi-terminal" aria-hidden="true"></i> Logs
    </a>
    <a
      class="btn btn-plain btn-sm"
      href={jobsAddress({ workflow: watcher.place.workflow_id })}
      data-sveltekit-replacestate="false"
    >
      <i class="bi bi-clock-history" aria-hidden="true"></i> Jobs
    </a>
    <a class="btn btn-plain btn-sm" href={link({ step: 'share' })}>
      <i class="bi bi-share" aria-hidden="true"></i> Share
    </a>
  </div>
</nav>

<style>
  nav {
    position: relative;
    display: flex;
    flex-direction: column;
    grid-area: steps;
    padding: var(--space-2);
    overflow: auto;
    scroll-padding-bottom: 48px;
    border-right: 1px solid var(--line);
  }
  h2 {
    padding: var(--space-3) var(--space-2) var(--space-2);
  }
  .foot {
    position: sticky;
    bottom: calc(-1 * var(--space-2));
    z-index: 3;
    display: flex;
    margin: auto calc(-1 * var(--space-2)) calc(-1 * var(--space-2));
    padding: var(--space-2);
    background: var(--page);
  }
  ol {
    margin: 0;
    padding: 0;
    list-style: none;
  }
  li {
    position: relative;
  }
  /* The thread from each step to the next. */
  li::after {
    content: '';
    position: absolute;
    inset: 40px auto -7px 20px;
    z-index: 1;
    border-left: 2px solid var(--line);
    pointer-events: none;
  }
  ol:not(:has(+ .add)) li:last-child::after {
    content: none;
  }
  .before {
    box-shadow: 0 -2px var(--accent);
  }
  .after {
    box-shadow: 0 2px var(--accent);
  }
  .dragged {
    opacity: 0.5;
  }
  .insert {
    position: absolute;
    top: -10px;
    right: var(--space-3);
    z-index: 2;
    display: grid;
    place-items: center;
    width: 20px;
    height: 20px;
    border-radius: 50%;
    background: var(--accent);
    color: var(--on-accent);
    line-height: 1;
    opacity: 0;
  }
  li:hover .insert,
  li:hover + li .insert,
  .insert:focus-visible {
    opacity: 1;
  }
  nav :global(.step-row) {
    display: flex;
    gap: var(--space-3);
    padding: 10px var(--space-2);
    border: 1px solid transparent;
    border-radius: var(--radius-large);
    color: inherit;
    text-decoration: none;
  }
  nav :global(.step-row:is(:hover, [aria-current])) {
    background: var(--surface);
  }
  nav :global(.step-row[aria-current]) {
    border-color: var(--line-strong);
  }
  :global(.step-marker) {
    display: grid;
    flex: none;
    place-items: center;
    width: 24px;
    height: 24px;
    border: 1.5px solid;
    border-radius: 50%;
    color: var(--tone);
    font-size: 12px;
    font-weight: 650;
    line-height: 1;
  }
  nav .add {
    --tone: var(--accent);
    align-items: center;
    color: var(--accent);
    font-weight: 560;
  }
  .add .step-marker {
    border-style: dashed;
  }
</style>
