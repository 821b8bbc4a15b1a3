<script lang="ts">
  import type { JobWatcher } from './job-watcher.svelte';
  import type { StepDraft } from './step-draft.svelte';
  import { stateOf, type StepState } from './step-state';

  interface Props {
    steps: StepDraft[];
    selected: StepDraft | undefined;
    watcher: JobWatcher;
    addressOf: (step: number | 'add') => string;
    showsLogs: boolean;
  }

  let { steps, selected, watcher, addressOf, showsLogs = $bindable() }: Props = $props();

  const ICONS: Partial<Record<StepState['kind'], string>> = {
    done: 'check-lg',
    warning: 'exclamation-lg',
    failed: 'x-lg'
  };
</script>

<nav aria-label="Steps" data-sveltekit-keepfocus data-sveltekit-replacestate>
  <h2 class="eyebrow">Steps</h2>
  <ol>
    {#each steps as step, index (step)}
      {@const { kind, text, fraction } = stateOf(
        step,
        steps.slice(0, index),
        watcher.job,
        watcher.progress
      )}
      <li class={kind}>
        <a href={addressOf(step.id)} aria-current={step === selected ? 'step' : undefined}>
          <span class="marker" aria-hidden="true">
            {#if ICONS[kind]}<i class="bi bi-{ICONS[kind]}"></i>{:else}{index + 1}{/if}
          </span>
          <span class="words">
            <b class="text-truncate">{step.title}</b>
            <span class="state small">{watcher.isLoaded ? text : '…'}</span>
            {#if fraction !== undefined}
              <span
                class="bar"
                role="progressbar"
                aria-label="Progress"
                aria-valuenow={Math.round(100 * fraction)}
              >
                <span style:width="{100 * fraction}%"></span>
              </span>
            {/if}
          </span>
        </a>
      </li>
    {/each}
  </ol>
  <a class="add" href={addressOf('add')} aria-current={selected ? undefined : 'step'}>
    <span class="marker" aria-hidden="true"><i class="bi bi-plus-lg"></i></span> Add step
  </a>
  <button
    class="btn btn-plain mt-auto me-auto"
    aria-expanded={showsLogs}
    onclick={() => (showsLogs = !showsLogs)}
  >
    <i class="bi bi-terminal" aria-hidden="true"></i> Logs
  </button>
</nav>

<style>
  nav {
    display: flex;
    flex-direction: column;
    grid-area: steps;
    padding: var(--space-2);
    overflow: auto;
    border-right: 1px solid var(--line);
  }
  h2 {
    padding: var(--space-3) var(--space-2) var(--space-2);
  }
  ol {
    margin: 0;
    padding: 0;
    list-style: none;
  }
  li {
    --tone: var(--muted);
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
  .running,
  .done {
    --tone: var(--accent);
  }
  .incomplete,
  .warning {
    --tone: var(--warning);
  }
  .failed {
    --tone: var(--danger);
  }
  a {
    display: flex;
    gap: var(--space-3);
    padding: 10px var(--space-2);
    border: 1px solid transparent;
    border-radius: var(--radius-large);
    color: inherit;
    text-decoration: none;
  }
  a:hover,
  a[aria-current] {
    background: var(--surface);
  }
  a[aria-current] {
    border-color: var(--line-strong);
  }
  .add {
    --tone: var(--accent);
    align-items: center;
    color: var(--accent);
    font-weight: 560;
  }
  .marker {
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
  .add .marker {
    border-style: dashed;
  }
  :is(.done, .warning, .failed) .marker {
    border: 0;
    background: var(--tone);
    color: var(--surface);
    font-size: 14px;
  }
  .words {
    position: relative;
    display: grid;
    flex: 1;
    min-width: 0;
  }
  b {
    font-weight: 580;
  }
  .state {
    color: var(--tone);
    font-variant-numeric: tabular-nums;
  }
  .done .state {
    color: var(--muted);
  }
  .bar {
    position: absolute;
    inset: auto 0 -5px;
    display: flex;
    height: 3px;
    overflow: hidden;
    border-radius: 2px;
    background: var(--line);
  }
  .bar span {
    min-width: 4%;
    background: var(--accent);
    transition: width 0.2s;
  }
</style>
