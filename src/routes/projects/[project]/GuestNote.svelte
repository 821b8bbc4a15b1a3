<script lang="ts">
  import { goto } from '$app/navigation';
  import { api } from '$lib/client/browser';
  import type { Rights } from '$lib/contract/rights';
  import ConfirmDialog from '$lib/ui/ConfirmDialog.svelte';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';

  const { project_id, rights }: { project_id: number; rights: Rights } = $props();

  const errors = new FormErrorHandler();
  let isAsking = $state(false);

  function answer(isConfirmed: boolean): void {
    isAsking = false;
    if (isConfirmed)
      void errors.attempt(() => api.leaveProject({ project_id }).then(() => goto('/')));
  }
</script>

<p class="notice notice-success align-items-center m-0">
  <i class="bi bi-people" aria-hidden="true"></i>
  <span class="me-auto">
    {rights.ownerEmail} shares this project with you. You can {rights.mayRun
      ? 'edit it and run jobs'
      : rights.mayEdit
        ? 'edit it, but not run jobs'
        : 'view it, but not change it'}.
  </span>
  <button class="link-button text-nowrap" onclick={() => (isAsking = true)}>Leave project</button>
</p>
<ErrorAlert error={errors.alert} />
{#if isAsking}
  <ConfirmDialog
    title="Leave this project?"
    text="You will need a new invitation to see it again."
    action="Leave"
    onclose={answer}
  />
{/if}
