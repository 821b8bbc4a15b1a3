<script lang="ts">
  import { page } from '$app/state';
  import { api } from '$lib/client/browser';
  import { hasOthers } from '$lib/contract/rights';
  import Menu from './Menu.svelte';

  const pages = $derived([
    ['/', 'folder2', 'Projects'],
    ['/tasks', 'puzzle', 'Tasks'],
    ['/jobs', 'clock-history', 'Jobs'],
    ['/sandbox', 'sliders', 'Sandbox'],
    ['/account', 'person', 'Your account'],
    ...(page.data.user?.is_superuser ? [['/admin/users', 'gear', 'Administration']] : [])
  ]);

  // The proxy clears the cookie even if the backend is away.
  const signOut = (): Promise<void> =>
    api
      .signOut()
      .catch(() => {})
      .then(() => location.assign('/'));
</script>

{#if page.data.user}
  <Menu label="Pages and account" icon="list">
    {#each pages as [href, icon, name] (href)}
      <a {href}><i class="bi bi-{icon} muted" aria-hidden="true"></i> {name}</a>
    {/each}
    <button onclick={signOut}>
      <i class="bi bi-box-arrow-right muted" aria-hidden="true"></i>
      Sign out{hasOthers(page.data.capabilities) ? ` ${page.data.user.email}` : ''}
    </button>
  </Menu>
{/if}
