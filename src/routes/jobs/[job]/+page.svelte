<script lang="ts">
  import { addressOf } from '$lib/client/client';
  import { endpoints } from '$lib/contract/endpoints';
  import { hasOthers } from '$lib/contract/rights';
  import StatusMark from '$lib/ui/StatusMark.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import { jobsAddress, workbenchAddress } from '../../addresses';
  import { failureIn } from '../failure';
  import { refreshWhile } from '../refresh.svelte';
  import { durationOf, imagesOf, outcomeOf, startOf, stepsOf } from '../wording';
  import type { PageProps } from './$types';
  import RunCard from './RunCard.svelte';

  const { data }: PageProps = $props();

  const { job, runs } = $derived(data);
  const { project_id: project, workflow_id: workflow, dataset_id: dataset } = $derived(job);
  const failure = $derived(job.is_stopped ? undefined : failureIn(job));
  const facts = $derived({
    Project: job.project_dump.name,
    Dataset: job.dataset_dump.name,
    Ran: stepsOf(job),
    Images: imagesOf(job),
    ...(hasOthers(data.capabilities) && { 'Started by': job.user_email }),
    ...(job.slurm_account && { 'SLURM account': job.slurm_account }),
    Started: startOf(job),
    Took: durationOf(job)
  });

  refreshWhile(() => job.status === 'submitted');
</script>

<TopBar trail={[{ name: 'Jobs', href: jobsAddress() }, { name: `Job ${job.id}` }]} />
<main class="page">
  <header class="d-flex align-items-center gap-3">
    <h2>{job.workflow_dump.name}</h2>
    <StatusMark status={outcomeOf(job)} />
    {#if project && workflow && dataset}
      <a class="btn btn-quiet ms-auto" href={workbenchAddress({ project, workflow, dataset })}>
        Open in the workbench
      </a>
    {/if}
  </header>
  {#if failure}
    <div class="notice notice-error" role="alert">
      <i class="bi bi-exclamation-circle-fill" aria-hidden="true"></i>
      <span class="flex-fill">{failure}</span>
    </div>
  {/if}
  <dl class="facts sheet p-3">
    {#each Object.entries(facts) as [name, text] (name)}
      <dt>{name}</dt>
      <dd>{text}</dd>
    {/each}
  </dl>

  <div class="stack" style:--gap="var(--space-3)">
    <h2>Settings used</h2>
    {#each runs as run (run.id)}
      <RunCard {run} isStopped={!!job.is_stopped} />
    {:else}
      <p class="muted m-0">
        {project && dataset ? 'No step has started.' : 'They were deleted with the dataset.'}
      </p>
    {/each}
  </div>

  <div class="stack" style:--gap="var(--space-3)">
    <div class="d-flex align-items-baseline justify-content-between">
      <h2>Log</h2>
      {#if project}
        <a
          class="small"
          download
          href={addressOf(endpoints.downloadJob, { project_id: project, job_id: job.id })}
        >
          Download all logs
        </a>
      {/if}
    </div>
    <textarea
      class="form-control font-monospace small"
      rows="10"
      readonly
      aria-label="Log"
      value={job.log ?? ''}></textarea>
  </div>
</main>
