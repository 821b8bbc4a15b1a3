<script lang="ts">
  import { invalidateAll } from '$app/navigation';
  import { api } from '$lib/client/browser';
  import { countOf } from '$lib/text/wording';
  import ItemRow from '$lib/ui/ItemRow.svelte';
  import PartHeading from '../PartHeading.svelte';
  import type { PageProps } from './$types';
  import { KINDS } from './resource-form';

  const { data }: PageProps = $props();
</script>

<PartHeading
  title={countOf(data.resources.length, 'resource')}
  text="A resource is a place where jobs run. Users reach it through a profile."
>
  <a class="btn btn-primary" href="/admin/resources/new">
    <i class="bi bi-plus-lg" aria-hidden="true"></i> Add resource
  </a>
</PartHeading>
<ul class="sheet list-unstyled m-0">
  {#each data.resources as { id: resource_id, name, type, prevent_new_submissions } (resource_id)}
    {@const profiles = data.profiles.filter((profile) => profile.resource_id === resource_id)}
    <ItemRow
      icon="hdd-network"
      {name}
      detail={[
        KINDS[type],
        profiles.length > 0
          ? countOf(profiles.length, 'profile')
          : 'No profile yet, so nobody can use it',
        prevent_new_submissions && 'Takes no new jobs'
      ]
        .filter(Boolean)
        .join(' · ')}
      href="/admin/resources/{resource_id}"
      consequence="Its settings will be gone for good. Logs and results stay."
      remove={() => api.deleteResource({ resource_id }).then(invalidateAll)}
    />
  {/each}
</ul>
