<!-- @component An installation or a removal, which it follows until it has ended. -->
<script lang="ts">
  import { api } from '$lib/client/browser';
  import { packageOf } from '$lib/contract/catalogue';
  import { isUnderWay, type Activity } from '$lib/contract/packages';
  import StatusMark from '$lib/ui/StatusMark.svelte';

  const { activity: given, onend }: { activity: Activity; onend: (ended: Activity) => void } =
    $props();

  const POLL_MS = 1000;
  const CAUSE_LINES = 6;
  const ACTIONS = {
    collect: 'Install',
    deactivate: 'Switch off',
    reactivate: 'Switch on',
    delete: 'Remove',
    reset: 'Rebuild'
  };

  let activity = $derived(given);
  let showsLog = $state(false);
  const isRunning = $derived(isUnderWay(activity));
  const title = $derived(`${ACTIONS[activity.action]} ${packageOf(activity)}`);
  const log = $derived(activity.log?.trim() ?? '');
  const cause = $derived(
    log.split('\nFAILED: ')[1] ??
      log
        .replace(/^FAILED: /, '')
        .split('\n')
        .slice(-CAUSE_LINES)
        .join('\n')
  );

  $effect(() => {
    if (!isRunning) return;
    const timer = setInterval(async () => {
      // A server that is away for a moment is simply asked again.
      const next = await api.getActivity({ activity_id: given.id }).catch(() => undefined);
      if (!next || !isRunning) return;
      activity = next;
      if (!isUnderWay(next)) onend(next);
    }, POLL_MS);
    return () => clearInterval(timer);
  });

  function followEnd(box: HTMLElement): void {
    if (log) box.scrollTop = box.scrollHeight;
  }
</script>

<section
  class="sheet stack p-3"
  style:--gap="var(--space-2)"
  aria-label="{title}, activity {activity.id}"
>
  <div class="d-flex align-items-center gap-3">
    <b class="fw-semibold me-auto">{title}</b>
    {#if !isRunning}
      <button
        type="button"
        class="link-button small"
        aria-expanded={showsLog}
        onclick={() => (showsLog = !showsLog)}
      >
        Log
      </button>
    {/if}
    <span role="status">
      <StatusMark status={isRunning ? 'submitted' : activity.status === 'OK' ? 'done' : 'failed'} />
    </span>
  </div>
  {#if activity.status === 'failed'}
    <div class="notice notice-error" role="alert"><span class="flex-fill">{cause}</span></div>
  {/if}
  {#if isRunning}<p class="muted small m-0">
      A large package takes a few minutes. It goes on if you leave this page.
    </p>{/if}
  {#if isRunning || showsLog}
    <textarea
      class="form-control font-monospace small"
      rows="8"
      readonly
      aria-label="Log of {title}"
      value={log || 'Starting…'}
      {@attach followEnd}></textarea>
  {/if}
</section>
