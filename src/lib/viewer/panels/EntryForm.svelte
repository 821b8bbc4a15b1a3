<!-- @component One line that acts on what was typed. A thrown message is shown beneath it. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import { reasonOf } from '$lib/zarr/errors';

  interface Props {
    label: string;
    placeholder: string;
    initial?: string;
    icon?: string;
    action?: string;
    submit: (text: string) => unknown;
    children?: Snippet;
  }

  const {
    label,
    placeholder,
    initial = '',
    icon = 'arrow-right',
    action = 'Go',
    submit,
    children
  }: Props = $props();

  const id = $props.id();
  let text = $derived(initial);
  let error: string | undefined = $state();
  let attempts = $state({ begun: 0, ended: 0 });

  async function onsubmit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const attempt = ++attempts.begun;
    const failure = await (async () => void (await submit(text)))().catch(reasonOf);
    if (attempt === attempts.begun) [error, attempts.ended] = [failure, attempt];
  }
</script>

<form {onsubmit} class="d-grid gap-1">
  <div class="d-flex gap-1">
    <input
      class="form-control form-control-sm"
      class:is-invalid={error}
      aria-label={label}
      aria-invalid={!!error}
      aria-describedby={error && id}
      autocomplete="off"
      {placeholder}
      bind:value={text}
    />
    {@render children?.()}
    <IconButton
      type="submit"
      icon={attempts.ended < attempts.begun ? 'hourglass-split' : icon}
      label={action}
    />
  </div>
  {#if error}<p {id} class="field-error" role="alert">{error}</p>{/if}
</form>
