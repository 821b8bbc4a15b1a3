<script lang="ts">
  import { page } from '$app/state';
  import { api } from '$lib/client/browser';
  import Menu from './Menu.svelte';

  const PAGES = [
    ['/', 'folder2', 'Projects'],
    ['/tasks', 'puzzle', 'Tasks'],
    ['/jobs', 'clock-history', 'Jobs'],
    ['/sandbox', 'sliders', 'Sandbox']
  ];

  // The proxy clears the cookie even if the backend is away.
  const signOut = (): Promise<void> =>
    api
      .signOut()
      .catch(() => {})
      .then(() => location.assign('/'));
</script>

{#if page.data.user}
  <Menu label="Pages and account" icon="list">
    {#each PAGES as [href, icon, name] (href)}
      <a {href}><i class="bi bi-{icon} muted" aria-hidden="true"></i> {name}</a>
    {/each}
    <button onclick={signOut}>
      <i class="bi bi-box-arrow-right muted" aria-hidden="true"></i>
      Sign out{page.data.capabilities.token_sign_in ? '' : ` ${page.data.user.email}`}
    </button>
  </Menu>
{/if}
