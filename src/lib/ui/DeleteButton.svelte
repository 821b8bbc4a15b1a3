<!-- @component Asks before it does something that cannot be undone. -->
<script lang="ts">
  import ConfirmDialog from './ConfirmDialog.svelte';
  import IconButton from './IconButton.svelte';

  interface Props {
    /** Such as "Delete". */
    action: string;
    name: string;
    consequence: string;
    onconfirm: () => unknown;
  }

  const { action, name, consequence, onconfirm }: Props = $props();

  let isAsking = $state(false);
</script>

<IconButton icon="trash3" label="{action} {name}" onclick={() => (isAsking = true)} />
{#if isAsking}
  <ConfirmDialog
    title="{action} “{name}”?"
    text={consequence}
    {action}
    onclose={(isConfirmed) => ((isAsking = false), isConfirmed && onconfirm())}
  />
{/if}
