<script lang="ts">
  import { page } from '$app/state';
  import { api } from '$lib/client/browser';
  import { addressOf } from '$lib/client/client';
  import { endpoints } from '$lib/contract/endpoints';
  import { countOf } from '$lib/text/wording';
  import { change } from '$lib/ui/changes';
  import ConfirmDialog from '$lib/ui/ConfirmDialog.svelte';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import { Latest } from '$lib/ui/latest.svelte';
  import Pager from '$lib/ui/Pager.svelte';
  import StatusMark from '$lib/ui/StatusMark.svelte';
  import { refreshWhile } from '../../jobs/refresh.svelte';
  import { durationOf, outcomeOf, startOf } from '../../jobs/wording';
  import { setParameter } from '../../set-parameter';
  import PartHeading from '../PartHeading.svelte';
  import type { PageProps } from './$types';

  const { data }: PageProps = $props();

  const { items, total_count, page_size, current_page } = $derived(data.jobs);
  const filters = $derived({
    user: data.users.map(({ email }) => [email, email]),
    status: Object.entries({ submitted: 'Running', done: 'Done', failed: 'Failed or stopped' })
  });
  const errors = new FormErrorHandler();
  let opened: number | undefined = $state();
  let stopping: number | undefined = $state();
  const detailed = new Latest(() =>
    opened && items ? api.getAnyJob({ job_id: opened, show_tmp_logs: true }) : undefined
  );

  function answer(isConfirmed: boolean): void {
    const job_id = Number(stopping);
    stopping = undefined;
    if (isConfirmed) void change(errors, () => api.stopAnyJob({ job_id }));
  }

  refreshWhile(() => items.some(({ status }) => status === 'submitted'));
</script>

<PartHeading title={countOf(total_count, 'job')}>
  {#each Object.entries(filters) as [name, choices] (name)}
    <select
      class="form-select w-auto"
      aria-label="Filter by {name}"
      bind:value={() => page.url.searchParams.get(name) ?? '', (value) => setParameter(name, value)}
    >
      <option value="">Any {name}</option>
      {#each choices as [value, text] (value)}<option {value}>{text}</option>{/each}
    </select>
  {/each}
</PartHeading>
<ErrorAlert error={errors.alert ?? detailed.error} />
<div class="sheet">
  <table class="listing">
    <thead class="eyebrow">
      <tr>
        <th>Job</th><th>Status</th><th>User</th><th>Workflow</th><th>Started</th><th>
          <span class="visually-hidden">Actions</span>
        </th>
      </tr>
    </thead>
    <tbody>
      {#each items as job (job.id)}
        <tr>
          <td class="fw-medium text-nowrap">{job.id}</td>
          <td><StatusMark status={outcomeOf(job)} /></td>
          <td>{job.user_email}</td>
          <td>
            {job.workflow_dump.name}<span class="muted small d-block">
              {job.project_dump.name} · {job.dataset_dump.name}
            </span>
          </td>
          <td class="text-nowrap">
            {startOf(job)}<span class="muted small d-block">{durationOf(job)}</span>
          </td>
          <td class="actions">
            {#if job.status === 'submitted'}<IconButton
                icon="stop-fill"
                label="Stop job {job.id}"
                onclick={() => (stopping = job.id)}
              />{/if}
            <IconButton
              icon="terminal"
              label="Log of job {job.id}"
              aria-expanded={opened === job.id}
              onclick={() => (opened = opened === job.id ? undefined : job.id)}
            />
            <a
              class="btn btn-plain btn-icon"
              download
              aria-label="Download all logs of job {job.id}"
              title="Download all logs"
              href="/api{addressOf(endpoints.downloadAnyJob, { job_id: job.id })}"
            >
              <i class="bi bi-download" aria-hidden="true"></i>
            </a>
          </td>
        </tr>
        {#if opened === job.id && detailed.value?.id === job.id}
          <tr>
            <td colspan="6">
              <textarea
                class="form-control font-monospace small"
                rows="8"
                readonly
                aria-label="Log"
                value={detailed.value.log ?? ''}></textarea>
            </td>
          </tr>
        {/if}
      {:else}
        <tr>
          <td class="muted" colspan="6">
            No job matches. Everyone's jobs appear here as they start.
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
</div>
<Pager
  current={current_page}
  pages={Math.ceil(total_count / page_size)}
  onpage={(number) => setParameter('page', `${number}`)}
/>
{#if stopping}
  <ConfirmDialog
    title="Stop job {stopping}?"
    text="Its finished images are kept, and its user can run the rest later."
    action="Stop"
    onclose={answer}
  />
{/if}
