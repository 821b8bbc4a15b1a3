<!-- @component A failed save. If the store had changed, it offers to read it again. -->
<script lang="ts">
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import type { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';

  const { errors, reload }: { errors: FormErrorHandler; reload: () => Promise<void> } = $props();
</script>

<ErrorAlert error={errors.alert} />
{#if errors.alert?.status === 409}
  <button type="button" class="btn btn-quiet btn-sm" onclick={() => errors.attempt(reload)}>
    Read it again, and keep what I typed
  </button>
{/if}
