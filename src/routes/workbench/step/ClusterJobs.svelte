<!-- @component A step's jobs on the cluster. Those that stand alike share a line. -->
<script lang="ts">
  import type { ClusterJob } from '$lib/contract/extensions';
  import { countOf } from '$lib/text/wording';

  const { jobs }: { jobs: ClusterJob[] } = $props();

  const SHOWN_IDS = 4;
  const STATES: Record<ClusterJob['state'], [words: string, tone: string]> = {
    running: ['Running', '--accent'],
    queued: ['Queued', '--text'],
    failed: ['Failed', '--danger'],
    cancelled: ['Cancelled', '--warning'],
    done: ['Done', '--muted']
  };

  const lines = $derived(
    Object.entries(STATES).flatMap(([state, [words, tone]]) => {
      const own = jobs.filter((job) => job.state === state);
      // Why a job failed is told above, with its images.
      const reasonOf = (job: ClusterJob): string | undefined =>
        state === 'queued' || state === 'running' ? job.reason : undefined;
      return [...new Set(own.map(reasonOf))].map((reason) => ({
        words,
        tone,
        reason,
        jobs: own.filter((job) => reasonOf(job) === reason)
      }));
    })
  );

  function idsOf(some: ClusterJob[]): string {
    const named = some.flatMap(({ id, node }) => (id ? (node ? `${id} on node ${node}` : id) : []));
    if (named.length === 0) return '';
    return `(no. ${named.slice(0, SHOWN_IDS).join(', ')}${named.length > SHOWN_IDS ? ', …' : ''})`;
  }
</script>

<section class="form-card" aria-label="On the cluster">
  <h3 class="eyebrow">On the cluster</h3>
  {#each lines as { words, tone, reason, jobs } (`${words} ${reason}`)}
    <p class="small m-0">
      <b class="fw-semibold" style:color="var({tone})">{words}: {countOf(jobs.length, 'job')}</b>
      <span class="muted ms-1">{idsOf(jobs)}</span>
      {#if reason}<span class="d-block">{reason}</span>{/if}
    </p>
  {/each}
</section>
