<script lang="ts">
  import { api } from '$lib/client/browser';
  import { itemsIn } from '$lib/text/parse-list';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import LabelledText from '$lib/ui/LabelledText.svelte';
  import SubmitForm from '$lib/ui/SubmitForm.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import type { PageProps } from './$types';
  import PasswordForm from './PasswordForm.svelte';
  import Tokens from './Tokens.svelte';

  const { data }: PageProps = $props();

  const { account, profile } = $derived(data);
  const facts = $derived({
    'Email address': [account.email],
    Groups: [account.group_ids_names?.map(([, name]) => name).join(', ') || 'None'],
    'Jobs run on': [profile.resource_name ?? 'Nothing yet. Ask an administrator for a profile.'],
    'Your folders': account.project_dirs
  });

  const errors = new FormErrorHandler(['slurm_accounts']);
  let accounts = $derived(account.slurm_accounts.join(', '));

  async function saveAccounts(): Promise<string> {
    await api.updateCurrentUser({ body: { slurm_accounts: itemsIn(accounts, /[\s,;]+/) } });
    return 'Saved.';
  }
</script>

<TopBar trail={[{ name: 'Your account' }]} />
<main class="page" style:--page-width="720px">
  <dl class="facts sheet p-3">
    {#each Object.entries(facts) as [name, lines] (name)}
      <dt>{name}</dt>
      <dd>
        {#each lines as line (line)}<span class="d-block">{line}</span>{/each}
      </dd>
    {/each}
  </dl>

  {#if data.tokens}
    <PasswordForm isOwner={account.id === 1} />
    <Tokens tokens={data.tokens} />
  {/if}

  {#if !account.is_guest}
    <section class="stack" style:--gap="var(--space-3)" aria-labelledby="cluster">
      <h2 id="cluster">On a cluster</h2>
      <SubmitForm {errors} action="Save accounts" submit={saveAccounts}>
        <LabelledText
          label="SLURM accounts"
          hint="Jobs are billed to the first, unless you choose another under “Run part…”. Leave it empty for the usual one."
          bind:value={accounts}
          error={errors.fields.slurm_accounts}
        />
      </SubmitForm>
    </section>
  {/if}
</main>
