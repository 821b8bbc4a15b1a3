<script lang="ts">
  import { invalidateAll } from '$app/navigation';
  import { api } from '$lib/client/browser';
  import type { Token } from '$lib/contract/accounts';
  import { change } from '$lib/ui/changes';
  import DeleteButton from '$lib/ui/DeleteButton.svelte';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import NameForm from '$lib/ui/NameForm.svelte';

  const { tokens }: { tokens: Token[] } = $props();

  const errors = new FormErrorHandler();
  const day = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium' });
  let made: { id: number; access_token: string } | undefined = $state();

  async function create(name: string): Promise<void> {
    made = await api.createToken({ body: { name } });
    await invalidateAll();
  }
</script>

<section aria-labelledby="tokens">
  <h2 id="tokens">Sign-ins and tokens</h2>
  <p class="muted mt-1">A token lets a script, or fractal-client, act as you.</p>
  <div class="sheet">
    <ul class="list-unstyled m-0">
      {#each tokens as { id, name, is_current, timestamp_created, timestamp_expires } (id)}
        <li class="row-item flex-wrap">
          <i class="bi bi-{name ? 'key' : 'box-arrow-in-right'} muted me-1" aria-hidden="true"></i>
          <span class="fw-medium">{name ?? 'Sign-in'}</span>
          <span class="muted small me-auto">
            {day.format(new Date(timestamp_created))} to {day.format(new Date(timestamp_expires))}
          </span>
          {#if is_current}
            <span class="chip">This browser</span>
          {:else}
            <DeleteButton
              action="Revoke"
              name={name ?? 'this sign-in'}
              consequence="Whatever uses it is signed out at once."
              onconfirm={() => change(errors, () => api.revokeToken({ token_id: id }))}
            />
          {/if}
          {#if made?.id === id}
            <label class="w-100 small">
              Copy it now. It is not shown again.
              <input
                class="form-control font-monospace mt-1"
                readonly
                value={made.access_token}
                {@attach (input) => input.select()}
              />
            </label>
          {/if}
        </li>
      {/each}
    </ul>
    <div class="p-3">
      <NameForm
        label="Token name"
        placeholder="Name a new token after what will use it"
        action="Create token"
        submit={create}
      />
    </div>
    <ErrorAlert error={errors.alert} ondismiss={() => errors.clear()} />
  </div>
</section>
