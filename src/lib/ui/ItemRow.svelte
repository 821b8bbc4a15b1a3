<!-- @component A project, dataset or workflow in a list: a link that can be renamed and deleted. -->
<script lang="ts">
  import ConfirmDialog from './ConfirmDialog.svelte';
  import ErrorAlert from './ErrorAlert.svelte';
  import { FormErrorHandler } from './form-error-handler.svelte';
  import IconButton from './IconButton.svelte';
  import NameForm from './NameForm.svelte';

  interface Props {
    icon: string;
    name: string;
    detail: string;
    href: string;
    /** What deleting it does and does not remove. */
    consequence?: string;
    /** Each is absent if the user may not. */
    rename?: (name: string) => Promise<unknown>;
    remove?: () => Promise<unknown>;
  }

  const { icon, name, detail, href, consequence = '', rename, remove }: Props = $props();

  const errors = new FormErrorHandler();
  let mode: 'renaming' | 'deleting' | undefined = $state();

  function answer(isConfirmed: boolean): void {
    mode = undefined;
    if (isConfirmed && remove) void errors.attempt(remove);
  }
</script>

<li>
  <div class="item">
    <i class="bi bi-{icon} icon-tile" aria-hidden="true"></i>
    {#if mode === 'renaming' && rename}
      <NameForm
        label="New name"
        action="Rename"
        initial={name}
        submit={rename}
        onclose={() => (mode = undefined)}
      />
    {:else}
      <a {href}>
        <b class="text-truncate">{name}</b>
        <span class="muted small text-truncate">{detail}</span>
      </a>
      {#if rename}<IconButton
          icon="pencil"
          label="Rename {name}"
          onclick={() => (mode = 'renaming')}
        />{/if}
      {#if remove}<IconButton
          icon="trash3"
          label="Delete {name}"
          onclick={() => (mode = 'deleting')}
        />{/if}
    {/if}
  </div>
  <ErrorAlert error={errors.alert} ondismiss={() => errors.clear()} />
  {#if mode === 'deleting'}
    <ConfirmDialog title="Delete “{name}”?" text={consequence} action="Delete" onclose={answer} />
  {/if}
</li>

<style>
  li {
    border-bottom: 1px solid var(--line);
  }
  .item {
    display: flex;
    align-items: center;
    min-height: 62px;
    padding: var(--space-2) var(--space-3) var(--space-2) var(--space-4);
  }
  .item:has(a:hover) {
    background: var(--hover);
  }
  i {
    margin-right: var(--space-3);
  }
  a {
    display: grid;
    flex: 1;
    min-width: 0;
    color: inherit;
    text-decoration: none;
  }
  b {
    font-weight: 600;
  }
</style>
