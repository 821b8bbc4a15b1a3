<!-- @component One input of the metadata editor. Its fault is shown by `Faults`, beneath its row. -->
<script lang="ts">
  interface Props {
    label: string;
    value: string;
    /** The path by which faults name it. */
    at: string;
    faults: Record<string, string>;
    placeholder?: string;
  }

  let { label, value = $bindable(), at, faults, placeholder }: Props = $props();
</script>

<input
  class="form-control form-control-sm"
  aria-label={label}
  aria-invalid={at in faults}
  aria-describedby={at in faults ? `fault-${at}` : undefined}
  autocomplete="off"
  {placeholder}
  bind:value
/>
