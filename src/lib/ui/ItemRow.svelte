<!-- @component A project, dataset or workflow in a list: a link that can be renamed and deleted. -->
<script lang="ts">
  import DeleteButton from './DeleteButton.svelte';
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
  let isRenaming = $state(false);
</script>

<li>
  <div class="item">
    <i class="bi bi-{icon} icon-tile" aria-hidden="true"></i>
    {#if isRenaming && rename}
      <NameForm
        label="New name"
        action="Rename"
        initial={name}
        submit={rename}
        onclose={() => (isRenaming = false)}
      />
    {:else}
      <a {href}>
        <b class="text-truncate">{name}</b>
        <span class="muted small text-truncate">{detail}</span>
      </a>
      {#if rename}<IconButton
          icon="pencil"
          label="Rename {name}"
          onclick={() => (isRenaming = true)}
        />{/if}
      {#if remove}<DeleteButton
          action="Delete"
          {name}
          {consequence}
          onconfirm={() => errors.attempt(remove)}
        />{/if}
    {/if}
  </div>
  <ErrorAlert error={errors.alert} ondismiss={() => errors.clear()} />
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
