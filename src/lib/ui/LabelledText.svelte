<!-- @component A labelled line or box of text, with a place for the server's objection. -->
<script lang="ts">
  interface Props {
    label: string;
    value: string;
    error?: string;
    placeholder?: string;
    isLong?: boolean;
    hint?: string;
    /** Tells a password manager which password this is. */
    secret?: 'current-password' | 'new-password';
  }

  let {
    label,
    value = $bindable(),
    error,
    placeholder,
    isLong = false,
    hint,
    secret
  }: Props = $props();

  const id = $props.id();
  const control = $derived({
    id,
    placeholder,
    class: 'form-control',
    'aria-invalid': !!error,
    'aria-describedby': (error || hint) && `${id}-note`
  });
</script>

<div class="stack" style:--gap="var(--space-1)">
  <label class="fw-medium" for={id}>{label}</label>
  {#if isLong}
    <textarea {...control} rows="3" bind:value></textarea>
  {:else}
    <input
      {...control}
      type={secret ? 'password' : 'text'}
      autocomplete={secret ?? 'off'}
      bind:value
    />
  {/if}
  {#if hint && !error}<p id="{id}-note" class="muted small m-0">{hint}</p>{/if}
  {#if error}<p id="{id}-note" class="field-error" role="alert">{error}</p>{/if}
</div>
