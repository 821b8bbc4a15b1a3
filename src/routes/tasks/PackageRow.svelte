<script lang="ts">
  import { api } from '$lib/client/browser';
  import { packageOf } from '$lib/contract/catalogue';
  import { BUILT_IN_PACKAGE } from '$lib/contract/manifest';
  import type { TaskGroup } from '$lib/contract/replies';
  import type { NamedGroup } from '$lib/contract/rights';
  import AudienceSelect from '$lib/ui/AudienceSelect.svelte';
  import { change } from '$lib/ui/changes';
  import DeleteButton from '$lib/ui/DeleteButton.svelte';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';

  interface Props {
    group: TaskGroup;
    /** Those that it can be shared with. */
    groups: NamedGroup[];
    role: 'user' | 'author' | 'administrator';
    isBusy?: boolean;
  }

  const { group, groups, role, isBusy = false }: Props = $props();

  const ORIGINS: Record<string, string | undefined> = {
    pypi: 'From PyPI',
    'wheel-file': 'From a wheel',
    pixi: 'From pixi'
  };

  const errors = new FormErrorHandler();
  const name = $derived(packageOf(group));
  const isBuiltIn = $derived(group.pkg_name === BUILT_IN_PACKAGE);
  const facts = $derived([
    isBuiltIn ? 'Built in' : ORIGINS[group.origin],
    group.python_version && `Python ${group.python_version}`,
    group.in_use && 'In use',
    !group.active && 'Switched off',
    role !== 'author' && !isBuiltIn && `From ${group.user_email}`
  ]);

  const routes = $derived(role === 'administrator' ? 'AnyTaskGroup' : 'TaskGroup');

  function act(action: 'deactivate' | 'reactivate' | 'delete'): void {
    if (!errors.busy) void change(errors, () => api[`${action}${routes}`]({ group_id: group.id }));
  }

  const share = (user_group_id: number | null): Promise<void> =>
    change(errors, () => api[`share${routes}`]({ group_id: group.id, body: { user_group_id } }));
</script>

<li class="stack" style:--gap="var(--space-1)" aria-label={name}>
  <div class="d-flex align-items-center gap-2">
    <b class="fw-semibold" class:muted={!group.active}>{name}</b>
    {#each facts.filter(Boolean) as fact (fact)}<span class="chip">{fact}</span>{/each}
    {#if role !== 'user' && !isBuiltIn}
      <span class="me-auto"></span>
      {#if groups.length > 0}
        <AudienceSelect
          label="Who may use {name}"
          {groups}
          value={group.user_group_id}
          alone={role === 'author' ? undefined : 'Only its author'}
          onchange={share}
        />
      {/if}
      <button
        class="btn btn-quiet btn-sm"
        disabled={isBusy}
        onclick={() => act(group.active ? 'deactivate' : 'reactivate')}
      >
        {group.active ? 'Switch off' : 'Switch on'}
      </button>
      <DeleteButton
        action="Remove"
        {name}
        consequence={group.path
          ? 'Its tasks and its environment will be gone. Results stay.'
          : 'Its tasks will be gone. Its files and all results stay.'}
        disabled={isBusy}
        onconfirm={() => act('delete')}
      />
    {/if}
  </div>
  <p class="muted small m-0">{group.task_list.map((task) => task.name).join(' · ')}</p>
  <ErrorAlert error={errors.alert} ondismiss={() => errors.clear()} />
</li>

<style>
  li {
    padding: var(--space-3) var(--space-3) var(--space-3) var(--space-4);
    overflow-wrap: anywhere;
  }
  li:not(:last-child) {
    border-bottom: 1px solid var(--line);
  }
</style>
