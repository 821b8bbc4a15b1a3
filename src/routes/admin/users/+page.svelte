<script lang="ts">
  import type { User } from '$lib/contract/replies';
  import { countOf } from '$lib/text/wording';
  import SearchInput from '$lib/ui/SearchInput.svelte';
  import PartHeading from '../PartHeading.svelte';
  import type { PageProps } from './$types';

  const { data }: PageProps = $props();

  let query = $state('');
  const shown = $derived(
    data.users.filter(({ email }) => email.includes(query.trim().toLowerCase()))
  );

  const marksOf = (user: User): string[] =>
    Object.entries({
      Administrator: user.is_superuser,
      Guest: user.is_guest,
      'Switched off': !user.is_active,
      'Not verified': !user.is_verified
    }).flatMap(([mark, holds]) => (holds ? mark : []));
</script>

<PartHeading title={countOf(data.users.length, 'user')}>
  <SearchInput label="Find a user" bind:value={query} />
  <a class="btn btn-primary" href="/admin/users/new">
    <i class="bi bi-plus-lg" aria-hidden="true"></i> Add user
  </a>
</PartHeading>
<div class="sheet">
  <table class="listing">
    <thead class="eyebrow"><tr><th>User</th><th>Profile</th><th>Folders</th></tr></thead>
    <tbody>
      {#each shown as user (user.id)}
        <tr>
          <td>
            <a class="fw-medium me-1" href="/admin/users/{user.id}">{user.email}</a>
            {#each marksOf(user) as mark (mark)}<span class="chip me-1">{mark}</span>{/each}
          </td>
          <td>{data.profiles.find(({ id }) => id === user.profile_id)?.name ?? 'None'}</td>
          <td class="muted small">
            {user.project_dirs[0]}{user.project_dirs.length > 1
              ? ` and ${user.project_dirs.length - 1} more`
              : ''}
          </td>
        </tr>
      {:else}
        <tr><td class="muted" colspan="3">No address holds “{query}”. Try less of it.</td></tr>
      {/each}
    </tbody>
  </table>
</div>
