<script lang="ts">
  import { api } from '$lib/client/browser';
  import type { Permissions } from '$lib/contract/accounts';
  import type { Invitation } from '$lib/contract/replies';
  import { PERMISSION_WORDS } from '$lib/contract/rights';
  import { change } from '$lib/ui/changes';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';

  const { invitations }: { invitations: Invitation[] } = $props();

  const errors = new FormErrorHandler();
</script>

{#if invitations.length > 0}
  <ul class="sheet list-unstyled m-0" aria-label="Invitations">
    {#each invitations as { project_id, project_name, owner_email, guest_permissions } (project_id)}
      <li class="row-item">
        <i class="bi bi-envelope icon-tile me-1" aria-hidden="true"></i>
        <span class="me-auto">
          <b class="d-block fw-semibold">{project_name}</b>
          <span class="muted small">
            {owner_email} invites you · {PERMISSION_WORDS[guest_permissions as Permissions]}
          </span>
        </span>
        <button
          class="btn btn-plain btn-sm"
          aria-label="Decline {project_name}"
          onclick={() => change(errors, () => api.leaveProject({ project_id }))}
        >
          Decline
        </button>
        <button
          class="btn btn-primary btn-sm"
          aria-label="Accept {project_name}"
          onclick={() => change(errors, () => api.acceptInvitation({ project_id }))}
        >
          Accept
        </button>
      </li>
    {/each}
  </ul>
{/if}
<ErrorAlert error={errors.alert} ondismiss={() => errors.clear()} />
