<script lang="ts">
  import { page } from '$app/state';
  import type { Job } from '$lib/contract/replies';
  import { countOf } from '$lib/text/wording';
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import Pager from '$lib/ui/Pager.svelte';
  import StatusMark from '$lib/ui/StatusMark.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import { jobAddress } from '../addresses';
  import { setParameter } from '../set-parameter';
  import type { PageProps } from './$types';
  import { refreshWhile } from './refresh.svelte';
  import { durationOf, outcomeOf, startOf, stepsOf } from './wording';

  const { data }: PageProps = $props();

  const PAGE_SIZE = 50;
  const STATUSES = {
    submitted: 'Running',
    done: 'Done',
    failed: 'Failed',
    stopped: 'Stopped',
    interrupted: 'Interrupted'
  };
  /** For each filter, a job's value and what that is called. */
  const FILTERS: Record<string, (job: Job) => [string, string]> = {
    project: ({ project_dump: { id, name } }) => [`${id}`, name],
    workflow: ({ workflow_dump: { id, name } }) => [`${id}`, name],
    status: (job) => [outcomeOf(job), STATUSES[outcomeOf(job)]]
  };

  const asked = (name: string): string => page.url.searchParams.get(name) ?? '';
  const jobs = $derived(
    data.jobs.filter((job) =>
      Object.entries(FILTERS).every(([name, read]) => !asked(name) || asked(name) === read(job)[0])
    )
  );
  const pages = $derived(Math.max(1, Math.ceil(jobs.length / PAGE_SIZE)));
  const current = $derived(Math.max(1, Math.min(pages, Number(asked('page')) || 1)));

  refreshWhile(() => data.jobs.some(({ status }) => status === 'submitted'));
</script>

<TopBar trail={[{ name: 'Jobs' }]} />
<main class="page" style:--page-width="1080px">
  {#if data.jobs.length === 0}
    <EmptyState
      icon="clock-history"
      title="No jobs yet"
      text="Each time you press Run, it is recorded here with the settings it used."
    >
      <a class="btn btn-primary" href="/">Choose a project</a>
    </EmptyState>
  {:else}
    <header class="d-flex flex-wrap align-items-center gap-2">
      <h2 class="me-auto" aria-live="polite">{countOf(jobs.length, 'job')}</h2>
      {#each Object.entries(FILTERS) as [name, read] (name)}
        {@const choices = data.jobs
          .map(read)
          .filter(([value], index, all) => all.findIndex(([other]) => other === value) === index)}
        <select
          class="form-select w-auto"
          aria-label="Filter by {name}"
          bind:value={() => asked(name), (value) => setParameter(name, value)}
        >
          <option value="">Any {name}</option>
          {#each choices as [value, text] (value)}<option {value}>{text}</option>{/each}
          {#if asked(name) && !choices.some(([value]) => value === asked(name))}<option
              value={asked(name)}
            >
              This {name}
            </option>{/if}
        </select>
      {/each}
    </header>
    <div class="sheet">
      <table class="listing">
        <thead class="eyebrow">
          <tr>
            <th>Job</th><th>Status</th><th>Workflow</th><th>Dataset</th><th>Started</th><th>
              Took
            </th>
          </tr>
        </thead>
        <tbody>
          {#each jobs.slice((current - 1) * PAGE_SIZE, current * PAGE_SIZE) as job (job.id)}
            <tr>
              <td><a class="fw-medium text-nowrap" href={jobAddress(job.id)}>Job {job.id}</a></td>
              <td><StatusMark status={outcomeOf(job)} /></td>
              <td>
                {job.workflow_dump.name}<span class="muted small d-block">{stepsOf(job)}</span>
              </td>
              <td>
                {job.dataset_dump.name}<span class="muted small d-block">
                  {job.project_dump.name}
                </span>
              </td>
              <td class="text-nowrap">{startOf(job)}</td>
              <td class="text-nowrap">{durationOf(job)}</td>
            </tr>
          {:else}
            <tr><td class="muted" colspan="6">No job matches. Set a filter back to “Any”.</td></tr>
          {/each}
        </tbody>
      </table>
    </div>
    <Pager {current} {pages} onpage={(number) => setParameter('page', `${number}`)} />
  {/if}
</main>

<style>
  select {
    max-width: 240px;
    text-overflow: ellipsis;
  }
</style>
