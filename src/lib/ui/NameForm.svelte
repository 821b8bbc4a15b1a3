<!-- @component One line for naming something, with the server's objection beside the field. -->
<script lang="ts">
  import ErrorAlert from './ErrorAlert.svelte';
  import { FormErrorHandler } from './form-error-handler.svelte';

  interface Props {
    label: string;
    action: string;
    placeholder?: string;
    initial?: string;
    submit: (name: string) => Promise<unknown>;
    /** With this the form is temporary: it takes the focus, and can be cancelled. */
    onclose?: () => void;
  }

  const { label, action, placeholder, initial = '', submit, onclose }: Props = $props();

  const id = $props.id();
  const errors = new FormErrorHandler(['name']);
  let name = $derived(initial);

  async function onsubmit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (!(await errors.attempt(() => submit(name)))) return;
    name = initial;
    onclose?.();
  }
</script>

<form {onsubmit} class="d-grid gap-2 flex-fill">
  <div class="d-flex gap-2">
    <input
      class="form-control"
      class:is-invalid={errors.fields.name}
      aria-label={label}
      aria-invalid={!!errors.fields.name}
      aria-describedby={errors.fields.name && id}
      placeholder={placeholder ?? label}
      bind:value={name}
      onkeydown={({ key }) => key === 'Escape' && onclose?.()}
      {@attach (input) => onclose && input.focus()}
    />
    <button class="btn btn-quiet" disabled={errors.busy}>{action}</button>
    {#if onclose}<button type="button" class="btn btn-plain" onclick={onclose}>Cancel</button>{/if}
  </div>
  {#if errors.fields.name}<p {id} class="field-error" role="alert">{errors.fields.name}</p>{/if}
  <ErrorAlert error={errors.alert} />
</form>
