<!-- @component A labelled line or box of text, with a place for the server's objection. -->
<script lang="ts">
  interface Props {
    label: string;
    value: string;
    error?: string;
    placeholder?: string;
    isLong?: boolean;
  }

  let { label, value = $bindable(), error, placeholder, isLong = false }: Props = $props();

  const id = $props.id();
  const control = $derived({
    id,
    placeholder,
    class: 'form-control',
    'aria-invalid': !!error,
    'aria-describedby': error && `${id}-error`
  });
</script>

<div class="stack" style:--gap="var(--space-1)">
  <label class="fw-medium" for={id}>{label}</label>
  {#if isLong}
    <textarea {...control} rows="3" bind:value></textarea>
  {:else}
    <input {...control} autocomplete="off" bind:value />
  {/if}
  {#if error}<p id="{id}-error" class="field-error" role="alert">{error}</p>{/if}
</div>
