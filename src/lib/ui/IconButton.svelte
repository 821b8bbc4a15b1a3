<script lang="ts">
  import type { HTMLButtonAttributes } from 'svelte/elements';

  const { icon, label, ...rest }: { icon: string; label: string } & HTMLButtonAttributes = $props();
</script>

<button type="button" class="btn btn-plain btn-icon" aria-label={label} title={label} {...rest}>
  <i class="bi bi-{icon}" aria-hidden="true"></i>
</button>
