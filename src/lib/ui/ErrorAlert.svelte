<!-- @component The standard error alert. It shows nothing while there is no error. -->
<script lang="ts">
  import type { AlertError } from '$lib/client/alert-error';
  import IconButton from './IconButton.svelte';

  const { error, ondismiss }: { error: AlertError | undefined; ondismiss?: () => void } = $props();
</script>

{#if error}
  <div class="notice notice-error" role="alert">
    <i class="bi bi-exclamation-circle-fill" aria-hidden="true"></i>
    <span class="flex-fill">{error.message}</span>
    {#if ondismiss}<IconButton
        icon="x-lg"
        label="Dismiss"
        onclick={ondismiss}
        style="margin: -4px"
      />{/if}
  </div>
{/if}
