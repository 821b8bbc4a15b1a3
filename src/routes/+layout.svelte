<script lang="ts">
  import 'bootstrap/dist/css/bootstrap.min.css';
  import '$lib/ui/styles/index.css';
  import type { LayoutProps } from './$types';
  import SignIn from './SignIn.svelte';

  const { data, children }: LayoutProps = $props();
</script>

{#if data.user}
  {@render children()}
{:else}
  <SignIn byToken={data.capabilities.token_sign_in} />
{/if}
