<!-- @component The selected step: what went wrong, if anything, and its tabs. -->
<script lang="ts">
  import type { Installed } from '$lib/contract/catalogue';
  import type { Finding } from '$lib/contract/rehearsal';
  import { inWords } from '$lib/forms/wording';
  import { storeEdits } from '../../view/store-edits.svelte';
  import type { StepDraft } from '../editing/step-draft.svelte';
  import type { WorkflowEditor } from '../editing/workflow-editor.svelte';
  import { watchKnown } from '../known/known.svelte';
  import { getLinks } from '../links';
  import { may } from '../rights';
  import type { Forecast, RunPlan } from '../running/forecast';
  import type { JobWatcher } from '../running/job-watcher.svelte';
  import { storesOf } from '../stores';
  import AboutTab from './AboutTab.svelte';
  import ClusterJobs from './ClusterJobs.svelte';
  import FollowUps from './FollowUps.svelte';
  import FormsTab from './FormsTab.svelte';
  import ImagesTab from './ImagesTab.svelte';
  import Notices from './Notices.svelte';
  import ResultsTab from './ResultsTab.svelte';
  import StepHeader from './StepHeader.svelte';
  import Usage from './Usage.svelte';

  interface Props {
    step: StepDraft;
    tab: string | undefined;
    editor: WorkflowEditor;
    watcher: JobWatcher;
    tasks: Installed[];
    forecasts: Forecast[];
    marksMissing: boolean;
    findings: Finding[];
    onrun: (plan: Partial<RunPlan>) => void;
    onselect: (step: StepDraft | undefined, tab?: string) => Promise<void>;
  }

  const {
    step,
    tab: asked,
    editor,
    watcher,
    tasks,
    forecasts,
    marksMissing,
    findings,
    onrun,
    onselect
  }: Props = $props();

  const TABS = ['settings', 'images', 'resources', 'results', 'about'] as const;
  const SHOWN_OBSTACLES = 5;

  const link = getLinks();
  const tab = $derived(TABS.find((name) => name === asked) ?? 'settings');
  const position = $derived(editor.steps.indexOf(step));
  const progress = $derived(watcher.progress[step.id]);
  const hasFailed = $derived(watcher.job?.task_statuses[step.id]?.status === 'failed');
  const isOnCluster = $derived(
    watcher.isRunning &&
      progress?.cluster.some(({ state }) => state === 'queued' || state === 'running')
  );
  const known = watchKnown({
    get step() {
      return step;
    },
    get earlier() {
      return editor.steps.slice(0, position);
    },
    get images() {
      return forecasts[position]?.images ?? [];
    },
    get revision() {
      return `${watcher.revision} ${storeEdits.count}`;
    }
  });
</script>

{#snippet continuation()}
  {#if may('Run') && position > 0 && watcher.job}
    <button
      class="btn btn-quiet"
      disabled={watcher.isRunning || watcher.action.busy}
      onclick={() => onrun({ first: position })}
    >
      <i class="bi bi-skip-end-fill" aria-hidden="true"></i> Continue from this step
    </button>
  {/if}
{/snippet}

<StepHeader {step} {editor} isLocked={watcher.isRunning} {onrun} {onselect} />

{#if step === editor.justAdded}<FollowUps {step} {editor} {tasks} />{/if}
{#if !tasks.some(({ id }) => id === step.task.id)}
  <p class="notice notice-warning d-block m-0" role="status">
    This step cannot run while its package is switched off, or not shared with you. See <a
      class="text-reset"
      href="/tasks"
      data-sveltekit-replacestate="false"
    >
      Tasks
    </a>.
  </p>
{/if}
{#if marksMissing && !step.looksValid && !step.isValid}
  <div class="notice notice-warning" role="alert">
    <span>
      <b class="d-block fw-semibold">This step cannot run yet</b>
      {#each step.obstacles.slice(0, SHOWN_OBSTACLES) as { text }, index (index)}<span
          class="d-block"
        >
          {text}
        </span>{/each}
    </span>
  </div>
{/if}
{#each findings.filter(({ field }) => tab !== 'settings' || !field?.startsWith('args_')) as { severity, message } (message)}
  <p class="notice notice-{severity} m-0" role="status">{message}</p>
{/each}
<Notices {step} {position} {watcher} showsAll={tab === 'results'} {onrun} />
{#if hasFailed}{@render continuation()}{/if}
{#if progress && progress.cluster.length > 0 && (isOnCluster || tab === 'results')}<ClusterJobs
    jobs={progress.cluster}
  />{/if}

<nav class="tabs" aria-label="Parts of the step">
  {#each TABS as name (name)}
    <a href={link({ tab: name })} aria-current={name === tab ? 'page' : undefined}>
      {inWords(name)}
    </a>
  {/each}
</nav>

{#if progress && progress.usage.length > 0 && (tab === 'resources' || tab === 'results')}<Usage
    usage={progress.usage}
  />{/if}
{#if tab === 'results'}
  <ResultsTab
    {step}
    earlier={editor.steps.slice(0, position)}
    {watcher}
    store={storesOf(forecasts[position]?.images?.filter(({ isExpected }) => !isExpected) ?? []).at(
      -1
    )}
  />
{:else}
  <fieldset class="stack" role="presentation" disabled={!may('Edit')}>
    {#if tab === 'images'}
      <ImagesTab {step} {editor} {forecasts} />
    {:else if tab === 'about'}
      <AboutTab {step} {editor} {tasks} isLocked={watcher.isRunning} />
    {:else}
      <FormsTab {step} {editor} {tab} {marksMissing} {findings} known={known.current} />
    {/if}
  </fieldset>
{/if}

{#if !hasFailed && (tab === 'settings' || tab === 'results')}{@render continuation()}{/if}

<style>
  .tabs {
    justify-content: space-between;
    margin-top: calc(-1 * var(--space-2));
  }
</style>
