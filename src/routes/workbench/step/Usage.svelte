<!-- @component What the hungriest unit of a step's last run used, beside what each had asked for. -->
<script lang="ts">
  import type { StepProgress } from '$lib/contract/extensions';
  import { describeBytes, describeDuration } from '$lib/text/wording';

  const { usage }: { usage: StepProgress['usage'] } = $props();

  const NEAR_LIMIT = 0.9;
  const AMOUNTS = [
    ['megabytes', 'Memory', (megabytes: number) => describeBytes(megabytes * 1e6)],
    [
      'seconds',
      'Time',
      (seconds: number) => (seconds < 1 ? 'under 1 s' : describeDuration(seconds))
    ]
  ] as const;

  const rows = $derived(
    usage.flatMap(({ phase, requested, used }) =>
      AMOUNTS.map(([key, name, describe]) => {
        const [asked, took] = [requested[key], used[key]];
        return {
          name: usage.length > 1 && phase === 'non_parallel' ? `${name} to plan` : name,
          took: took === undefined ? 'Not measured' : describe(took),
          asked: asked === undefined ? 'Not set' : describe(asked),
          isTight: !!asked && !!took && took > NEAR_LIMIT * asked
        };
      })
    )
  );
</script>

<table class="small" aria-label="Use of resources in the last run">
  <thead class="eyebrow">
    <tr><th>Last run</th><th>Most used</th><th>Requested</th></tr>
  </thead>
  <tbody>
    {#each rows as { name, took, asked, isTight } (name)}
      <tr>
        <th scope="row" class="fw-normal muted">{name}</th><td class:tight={isTight}>{took}</td><td>
          {asked}
        </td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  th,
  td {
    padding: var(--space-1) 0;
    font-variant-numeric: tabular-nums;
  }
  tbody tr {
    border-top: 1px solid var(--line);
  }
  .tight {
    color: var(--warning);
    font-weight: 600;
  }
</style>
