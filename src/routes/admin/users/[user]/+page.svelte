<script lang="ts">
  import { api } from '$lib/client/browser';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import PartHeading from '../../PartHeading.svelte';
  import type { PageProps } from './$types';
  import UserForm from './UserForm.svelte';

  const { data }: PageProps = $props();

  const errors = new FormErrorHandler();
  let isRevoked = $state(false);

  async function revoke(user_id: number): Promise<void> {
    isRevoked = await errors.attempt(() => api.revokeUserTokens({ user_id }));
  }
</script>

<PartHeading title={data.account?.email ?? 'A new user'}>
  {#if data.account && data.capabilities.own_accounts}
    {@const { id } = data.account}
    <span class="muted small" role="status">
      {isRevoked ? 'All their sign-ins and tokens have ended.' : ''}
    </span>
    <button class="btn btn-quiet" onclick={() => revoke(id)}>Sign out everywhere</button>
  {/if}
</PartHeading>
<ErrorAlert error={errors.alert} />
{#key data.account?.id}<UserForm
    account={data.account}
    profiles={data.profiles}
    groups={data.groups}
  />{/key}
