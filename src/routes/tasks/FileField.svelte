<script lang="ts">
  interface Props {
    label: string;
    accept: string;
    error?: string;
    onfile: (file: File | undefined) => void;
  }

  const { label, accept, error, onfile }: Props = $props();

  const id = $props.id();
</script>

<div class="stack" style:--gap="var(--space-1)">
  <label class="fw-medium" for={id}>{label}</label>
  <input
    {id}
    {accept}
    type="file"
    class="form-control"
    aria-invalid={!!error}
    aria-describedby={error && `${id}-error`}
    onchange={({ currentTarget }) => onfile(currentTarget.files?.[0])}
  />
  {#if error}<p id="{id}-error" class="field-error" role="alert">{error}</p>{/if}
</div>
