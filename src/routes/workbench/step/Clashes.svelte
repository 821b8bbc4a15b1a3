<!-- @component Asks which tab's value to keep, where both have changed the same setting. -->
<script lang="ts">
  import { describeValue, inWords } from '$lib/forms/wording';
  import type { StepDraft } from '../editing/step-draft.svelte';
  import type { WorkflowEditor } from '../editing/workflow-editor.svelte';
  import { focusHeading } from '../focus';

  const { step, editor }: { step: StepDraft; editor: WorkflowEditor } = $props();

  function keep(side: 'ours' | 'theirs'): void {
    void editor.editAtOnce(step, step.settle(side));
    focusHeading();
  }
</script>

<section class="form-card" aria-label="{step.title}, changed in another tab">
  {#each step.clashes as { path, ours, theirs } (path.join())}
    <p class="small m-0">
      <b class="d-block fw-semibold">
        {(path.length > 1 ? path.slice(1) : path).map(inWords).join(' › ')}
      </b>
      {describeValue(ours)} here, {describeValue(theirs)} in the other tab
    </p>
  {/each}
  <div class="d-flex gap-2">
    <button class="btn btn-quiet btn-sm" onclick={() => keep('ours')}>Keep mine</button>
    <button class="btn btn-quiet btn-sm" onclick={() => keep('theirs')}>
      Take the other tab's
    </button>
  </div>
</section>
