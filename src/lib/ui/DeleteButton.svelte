<!-- @component Asks before it does something that cannot be undone. -->
<script lang="ts">
  import ConfirmDialog from './ConfirmDialog.svelte';
  import IconButton from './IconButton.svelte';

  interface Props {
    /** Such as "Delete". */
    action: string;
    name: string;
    consequence: string;
    /** The button's own, where the name alone would not tell it from another. */
    label?: string;
    disabled?: boolean;
    onconfirm: () => unknown;
  }

  const {
    action,
    name,
    consequence,
    label = `${action} ${name}`,
    disabled,
    onconfirm
  }: Props = $props();

  let isAsking = $state(false);
</script>

<IconButton icon="trash3" {label} {disabled} onclick={() => (isAsking = true)} />
{#if isAsking}
  <ConfirmDialog
    title="{action} “{name}”?"
    text={consequence}
    {action}
    onclose={(isConfirmed) => ((isAsking = false), isConfirmed && onconfirm())}
  />
{/if}
