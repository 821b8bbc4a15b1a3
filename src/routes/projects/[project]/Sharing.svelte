<!-- @component The owner's list of who else is in the project. -->
<script lang="ts">
  import { invalidateAll } from '$app/navigation';
  import { api } from '$lib/client/browser';
  import type { Permissions } from '$lib/contract/accounts';
  import type { Guest } from '$lib/contract/replies';
  import { PERMISSION_WORDS } from '$lib/contract/rights';
  import { change } from '$lib/ui/changes';
  import DeleteButton from '$lib/ui/DeleteButton.svelte';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';

  const { project_id, guests }: { project_id: number; guests: Guest[] } = $props();

  const errors = new FormErrorHandler();
  let typed = $state('');
  let offered: Permissions = $state('r');

  async function invite(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const call = { project_id, email: typed.trim().toLowerCase(), body: { permissions: offered } };
    if (await errors.attempt(() => api.inviteGuest(call).then(invalidateAll))) typed = '';
  }
</script>

{#snippet level(label: string, value: string, set: (value: Permissions) => unknown)}
  <select
    class="form-select w-auto"
    aria-label={label}
    bind:value={() => value as Permissions, set}
  >
    {#each Object.entries(PERMISSION_WORDS) as [each, words] (each)}<option value={each}>
        {words}
      </option>{/each}
  </select>
{/snippet}

<section aria-labelledby="sharing">
  <h2 id="sharing">Sharing</h2>
  <p class="muted mt-1">
    Those you invite see this project's workflows, logs, and everything in its datasets' folders.
  </p>
  <div class="sheet">
    <ul class="list-unstyled m-0">
      {#each guests as { email, is_verified, permissions } (email)}
        <li class="row-item">
          <span class="fw-medium">{email}</span>
          {#if !is_verified}<span class="chip">Invited</span>{/if}
          <span class="me-auto"></span>
          {@render level(`What ${email} may do`, permissions, (permissions) =>
            change(errors, () => api.updateGuest({ project_id, email, body: { permissions } }))
          )}
          <DeleteButton
            action="Remove"
            name={email}
            consequence="They will no longer see this project. What they added stays."
            onconfirm={() => change(errors, () => api.removeGuest({ project_id, email }))}
          />
        </li>
      {/each}
    </ul>
    <form class="d-flex gap-2 p-3" onsubmit={invite}>
      <input
        class="form-control"
        type="email"
        required
        aria-label="Email address to invite"
        placeholder="A colleague's email address"
        bind:value={typed}
      />
      {@render level('What they may do', offered, (value) => (offered = value))}
      <button class="btn btn-quiet" disabled={errors.busy}>Invite</button>
    </form>
    <ErrorAlert error={errors.alert} ondismiss={() => errors.clear()} />
  </div>
</section>
