<script lang="ts">
  import { invalidateAll } from '$app/navigation';
  import { api } from '$lib/client/browser';
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import NameForm from '$lib/ui/NameForm.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import { projectAddress } from '../addresses';
  import type { PageProps } from './$types';
  import Workbench from './Workbench.svelte';

  const { data }: PageProps = $props();

  const { project, name } = $derived(data.workflow);
</script>

{#if data.dataset}
  {#key `${data.workflow.id} ${data.dataset.id}`}
    <Workbench {...data} dataset={data.dataset} />
  {/key}
{:else}
  <TopBar trail={[{ name: project.name, href: projectAddress(project.id) }, { name }]} />
  <main class="page">
    <EmptyState
      icon="grid-3x3-gap"
      title="First, a dataset"
      text="It will hold the images and results of this workflow."
    >
      <NameForm
        label="Dataset name"
        action="Create dataset"
        submit={(name) =>
          api.createDataset({ project_id: project.id, body: { name } }).then(invalidateAll)}
      />
    </EmptyState>
  </main>
{/if}
