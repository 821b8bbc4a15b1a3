<script lang="ts">
  import type { Status } from '$lib/contract/replies';

  const {
    status,
    hasWarnings = false
  }: { status: Status | 'stopped' | 'interrupted'; hasWarnings?: boolean } = $props();

  const MARKS = {
    submitted: ['hourglass-split', 'Running', '--muted'],
    stopped: ['stop-fill', 'Stopped', '--warning'],
    interrupted: ['pause-fill', 'Interrupted', '--warning'],
    done: ['check-lg', 'Done', '--accent'],
    warning: ['exclamation-triangle-fill', 'Warning', '--warning'],
    failed: ['exclamation-circle-fill', 'Failed', '--danger']
  };

  const [icon, text, tone] = $derived(MARKS[status === 'done' && hasWarnings ? 'warning' : status]);
</script>

<span class="small fw-medium text-nowrap my-auto" style:color="var({tone})">
  <i class="bi bi-{icon}" aria-hidden="true"></i>
  {text}
</span>
