<!-- @component Asks before something is destroyed. It is open for as long as it is mounted. -->
<script lang="ts">
  interface Props {
    title: string;
    text: string;
    action: string;
    onclose: (isConfirmed: boolean) => void;
  }

  const { title, text, action, onclose }: Props = $props();
</script>

<dialog
  aria-label={title}
  {@attach (dialog) => dialog.showModal()}
  onclose={({ currentTarget }) => onclose(currentTarget.returnValue === 'yes')}
>
  <h2>{title}</h2>
  <p class="muted mt-2">{text}</p>
  <form method="dialog" class="d-flex justify-content-end gap-2">
    <button class="btn btn-quiet">Cancel</button>
    <button class="btn btn-danger" value="yes">{action}</button>
  </form>
</dialog>

<style>
  dialog {
    width: 420px;
    padding: var(--space-5);
    border: 1px solid var(--line);
    border-radius: var(--radius-large);
    background: var(--surface);
    box-shadow: var(--shadow);
    color: var(--text);
    overflow-wrap: anywhere;
  }
  dialog::backdrop {
    background: rgb(8 12 16 / 55%);
  }
</style>
