<!-- @component Offers to install the very versions that a workflow needs. -->
<script lang="ts">
  import { page } from '$app/state';
  import { api } from '$lib/client/browser';
  import { packageOf } from '$lib/contract/catalogue';
  import type { Activity } from '$lib/contract/packages';
  import type { TaskGroup } from '$lib/contract/replies';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import ActivityCard from '../../tasks/ActivityCard.svelte';

  interface Props {
    wanted: { pkg_name: string; version: string };
    /** The same version, if it is installed and switched off. */
    dormant: TaskGroup | undefined;
    oninstalled: () => Promise<void>;
  }

  const { wanted, dormant, oninstalled }: Props = $props();

  const errors = new FormErrorHandler();
  let activity: Activity | undefined = $state.raw();
  let hasFailed = $state(false);

  async function install(): Promise<void> {
    activity = await (dormant
      ? api.reactivateTaskGroup({ group_id: dormant.id })
      : api.collectPip({ body: { package: wanted.pkg_name, package_version: wanted.version } }));
    hasFailed = false;
    if (activity.status === 'OK') await oninstalled();
  }

  function onend({ status }: Activity): void {
    hasFailed = status === 'failed';
    void errors.attempt(oninstalled);
  }
</script>

{#if activity}<ActivityCard {activity} {onend} />{/if}
{#if page.data.capabilities.guarded_packages && !page.data.user.is_superuser}
  <p class="muted small m-0">
    An administrator can {dormant ? 'switch on' : 'install'}
    {packageOf(wanted)} for you.
  </p>
{:else if !activity || hasFailed}
  <button
    type="button"
    class="btn btn-quiet me-auto"
    disabled={errors.busy}
    onclick={() => errors.attempt(install)}
  >
    <i class="bi bi-download" aria-hidden="true"></i>
    {dormant ? `Switch on ${packageOf(wanted)}` : `Install ${packageOf(wanted)} from PyPI`}
  </button>
{/if}
<ErrorAlert error={errors.alert} />
