<script lang="ts">
  import 'bootstrap/dist/css/bootstrap.min.css';
  import '$lib/ui/styles/index.css';
  import { session } from '$lib/client/session.svelte';
  import { hasOthers } from '$lib/contract/rights';
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import type { LayoutProps } from './$types';
  import SignInForm from './SignInForm.svelte';

  const { data, children }: LayoutProps = $props();

  const byToken = $derived(!hasOthers(data.capabilities));

  function reload(): void {
    const address = new URL(location.href);
    for (const name of ['link', 'oauth']) address.searchParams.delete(name);
    location.replace(address);
  }
</script>

{#if data.site.problem}
  <TopBar trail={[{ name: 'Not available' }]} />
  <main class="page">
    <div role="alert">
      <EmptyState
        icon="exclamation-triangle"
        title="The server is not available"
        text={data.site.problem}
      >
        <button class="btn btn-primary" onclick={reload}>Try again</button>
      </EmptyState>
    </div>
  </main>
{:else if data.user}
  {@render children()}
  {#if session.hasExpired}
    <aside class="sheet d-grid gap-2 p-4" aria-label="Sign in again">
      <h2>Sign in again</h2>
      <p class="muted m-0">Your sign-in has ended. What you typed is still here.</p>
      <SignInForm {byToken} oauth={data.site.oauth} />
    </aside>
  {/if}
{:else}
  <TopBar />
  <main class="page" style:--page-width="420px">
    <div class="sheet d-grid gap-3 p-4 mt-5">
      <h1>Sign in</h1>
      <SignInForm {byToken} oauth={data.site.oauth} onsignedin={reload} />
    </div>
  </main>
{/if}

<style>
  aside {
    position: fixed;
    inset: 64px var(--space-4) auto auto;
    z-index: 20;
    width: 380px;
    box-shadow: var(--shadow);
  }
</style>
