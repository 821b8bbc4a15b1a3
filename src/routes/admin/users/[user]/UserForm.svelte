<script lang="ts">
  import { untrack } from 'svelte';
  import { goto } from '$app/navigation';
  import { AlertError, fieldError } from '$lib/client/alert-error';
  import { api } from '$lib/client/browser';
  import { LEAST_PASSWORD_LENGTH } from '$lib/contract/accounts';
  import type { Profile } from '$lib/contract/computing';
  import type { User } from '$lib/contract/replies';
  import { EVERYONE, type NamedGroup } from '$lib/contract/rights';
  import { itemsIn } from '$lib/text/parse-list';
  import { unquoted } from '$lib/text/paths';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import LabelledText from '$lib/ui/LabelledText.svelte';
  import SubmitForm from '$lib/ui/SubmitForm.svelte';

  const {
    account,
    profiles,
    groups
  }: { account: User | undefined; profiles: Profile[]; groups: NamedGroup[] } = $props();

  const FLAGS = [
    ['is_active', 'Active', 'Can sign in.'],
    ['is_verified', 'Verified', 'Can open projects.'],
    ['is_guest', 'Guest', 'Can only look.'],
    ['is_superuser', 'Administrator', 'Can run any program as the server.']
  ] as const;

  const errors = new FormErrorHandler(['email', 'password', 'project_dirs', 'slurm_accounts']);
  const typed = $state(
    untrack(() => ({
      email: account?.email ?? '',
      password: '',
      folders: account?.project_dirs.join('\n') ?? '',
      accounts: account?.slurm_accounts.join(', ') ?? '',
      profile_id: account ? account.profile_id : (profiles.at(-1)?.id ?? null),
      group_ids:
        account?.group_ids_names?.map(([id]) => id) ??
        groups.filter(({ name }) => name === EVERYONE).map(({ id }) => id),
      flags: {
        is_active: account?.is_active ?? true,
        is_verified: account?.is_verified ?? true,
        is_guest: !!account?.is_guest,
        is_superuser: !!account?.is_superuser
      }
    }))
  );
  /** An account is made first and given its rights after, so a second try must not make it again. */
  let user_id = untrack(() => account?.id);

  function explain(error: unknown): never {
    if (error instanceof AlertError && /ALREADY_EXISTS/.test(error.message))
      throw fieldError('email', 'Someone has this address already.');
    throw error;
  }

  async function submit(): Promise<string> {
    const { email, password, profile_id, group_ids, flags } = typed;
    if ((password || !user_id) && password.length < LEAST_PASSWORD_LENGTH)
      throw fieldError('password', `Use at least ${LEAST_PASSWORD_LENGTH} characters.`);
    const details = {
      email: email.trim(),
      project_dirs: itemsIn(typed.folders).map(unquoted),
      slurm_accounts: itemsIn(typed.accounts, /[\s,;]+/)
    };
    const isNew = !user_id;
    user_id ??= (await api.registerUser({ body: { ...details, password } }).catch(explain)).id;
    await api
      .updateUser({
        user_id,
        body: { ...details, ...flags, profile_id, password: (!isNew && password) || undefined }
      })
      .catch(explain);
    if (group_ids.length > 0) await api.setUserGroups({ user_id, body: { group_ids } });
    typed.password = '';
    if (!account) await goto('/admin/users');
    return 'Saved.';
  }
</script>

<SubmitForm {errors} action={account ? 'Save' : 'Add user'} {submit}>
  <div class="halves">
    <LabelledText label="Email address" bind:value={typed.email} error={errors.fields.email} />
    <LabelledText
      label={account ? 'New password' : 'First password'}
      secret="new-password"
      placeholder={account && 'Leave empty to keep it'}
      bind:value={typed.password}
      error={errors.fields.password}
    />
  </div>
  <LabelledText
    label="Folders"
    isLong
    hint="One on each line. They may read and write all that is inside, and new datasets go into the first."
    bind:value={typed.folders}
    error={errors.fields.project_dirs}
  />
  <div class="halves">
    <label class="fw-medium">
      Profile
      <select class="form-select mt-1" bind:value={typed.profile_id}>
        {#each profiles as { id, name } (id)}<option value={id}>{name}</option>{/each}
        <option value={null}>None, so they cannot work yet</option>
      </select>
    </label>
    <LabelledText
      label="SLURM accounts"
      placeholder="The usual one"
      bind:value={typed.accounts}
      error={errors.fields.slurm_accounts}
    />
    <fieldset>
      <legend>Rights</legend>
      {#each FLAGS as [key, name, meaning] (key)}
        <label class="choice">
          <input class="form-check-input" type="checkbox" bind:checked={typed.flags[key]} />
          {name} <span class="muted small">{meaning}</span>
        </label>
      {/each}
    </fieldset>
    <fieldset>
      <legend>Groups</legend>
      {#each groups as { id, name } (id)}
        <label class="choice">
          <input
            class="form-check-input"
            type="checkbox"
            value={id}
            disabled={name === EVERYONE && typed.group_ids.includes(id)}
            bind:group={typed.group_ids}
          />
          {name}
        </label>
      {/each}
    </fieldset>
  </div>
</SubmitForm>

<style>
  .halves {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    align-items: start;
    gap: var(--space-3) var(--space-4);
  }
  legend {
    margin-bottom: var(--space-1);
    font-size: inherit;
    font-weight: 500;
  }
  .choice {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    min-height: 26px;
  }
  input {
    margin: 0;
  }
</style>
