<script lang="ts">
  import type { HTMLButtonAttributes } from 'svelte/elements';

  const {
    icon,
    label,
    disabled,
    onclick,
    ...rest
  }: { icon: string; label: string } & HTMLButtonAttributes = $props();
</script>

<!-- A disabled button would drop the focus, so it only says that it is. -->
<button
  type="button"
  class:disabled
  aria-disabled={disabled}
  onclick={(event) => disabled || onclick?.(event)}
  class="btn btn-plain btn-icon"
  aria-label={label}
  title={label}
  {...rest}
>
  <i class="bi bi-{icon}" aria-hidden="true"></i>
</button>
