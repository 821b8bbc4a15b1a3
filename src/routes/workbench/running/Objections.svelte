<!-- @component Why a run was held back. -->
<script lang="ts">
  import type { Finding } from '$lib/contract/rehearsal';
  import type { StepDraft } from '../editing/step-draft.svelte';

  const {
    findings,
    steps,
    onrun,
    onclose
  }: { findings: Finding[]; steps: StepDraft[]; onrun: () => void; onclose: () => void } = $props();

  const SHOWN = 3;
</script>

<div class="notice notice-error d-block" role="alert">
  <b class="d-block fw-semibold">This run would fail, so it was not started</b>
  {#each findings.slice(0, SHOWN) as { step, message }, index (index)}
    <span class="d-block">{steps[step]?.title}: {message}</span>
  {/each}
  <div class="d-flex gap-2 mt-2">
    <button class="btn btn-quiet btn-sm" onclick={onrun}>Run anyway</button>
    <button class="btn btn-plain btn-sm" onclick={onclose}>Dismiss</button>
  </div>
</div>
