<!-- @component A form that is sent as a whole, after which the page's data is loaded again. `submit` may give a sentence about what it did. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { invalidateAll } from '$app/navigation';
  import ErrorAlert from './ErrorAlert.svelte';
  import type { FormErrorHandler } from './form-error-handler.svelte';

  interface Props {
    errors: FormErrorHandler;
    action: string;
    submit: () => Promise<string | undefined>;
    children: Snippet;
  }

  const { errors, action, submit, children }: Props = $props();

  let outcome: string | undefined = $state();

  async function onsubmit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (errors.busy) return;
    outcome = undefined;
    if (await errors.attempt(async () => (outcome = await submit()))) await invalidateAll();
  }
</script>

<form class="sheet stack p-3" style:--gap="var(--space-3)" {onsubmit}>
  {@render children()}
  <ErrorAlert error={errors.alert} />
  {#if outcome}<p class="notice notice-success m-0" role="status">{outcome}</p>{/if}
  <button class="btn btn-primary me-auto">{errors.busy ? 'Sending…' : action}</button>
</form>

<style>
  form :global(.pair) {
    display: grid;
    grid-template-columns: minmax(0, 2fr) minmax(0, 1fr);
    align-items: start;
    gap: var(--space-3);
  }
</style>
