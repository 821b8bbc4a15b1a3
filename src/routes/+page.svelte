<script lang="ts">
  import { goto, invalidateAll } from '$app/navigation';
  import { api } from '$lib/client/browser';
  import type { Permissions } from '$lib/contract/accounts';
  import { PERMISSION_WORDS } from '$lib/contract/rights';
  import ItemRow from '$lib/ui/ItemRow.svelte';
  import NameForm from '$lib/ui/NameForm.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import type { PageProps } from './$types';
  import { jobsAddress, projectAddress } from './addresses';
  import Invitations from './Invitations.svelte';
  import StartChoices from './StartChoices.svelte';

  const { data }: PageProps = $props();

  const isFirstUse = $derived(data.own.length + data.shared.length === 0);
  const day = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long' });

  async function create(name: string): Promise<void> {
    await goto(projectAddress((await api.createProject({ body: { name } })).id));
  }
</script>

<TopBar>
  <a class="btn btn-plain" href="/tasks"><i class="bi bi-puzzle" aria-hidden="true"></i> Tasks</a>
  {#if !isFirstUse}
    <a class="btn btn-plain" href={jobsAddress()}>
      <i class="bi bi-clock-history" aria-hidden="true"></i> Jobs
    </a>
  {/if}
</TopBar>
<main class="page">
  {#if isFirstUse}
    <header>
      <h1>From microscope files to measured cells</h1>
      <p class="muted mt-2 mb-0">
        Build a workflow, run it on a plate, and see what every step did.
      </p>
    </header>
  {:else}
    <h1>Projects</h1>
  {/if}

  {#if data.site.warning}<p class="notice notice-warning m-0" role="status">
      {data.site.warning}
    </p>{/if}
  <Invitations invitations={data.invitations} />
  {#if !data.user?.is_guest}<StartChoices
      isLarge={isFirstUse}
      hasExample={data.capabilities.example}
    />{/if}

  <section class="sheet" aria-label="Projects">
    <ul class="list-unstyled m-0">
      {#each data.own as { id: project_id, name, timestamp_created } (project_id)}
        <ItemRow
          icon="folder2"
          {name}
          detail="Started on {day.format(new Date(timestamp_created))}"
          href={projectAddress(project_id)}
          consequence="Its workflows, image lists and history will be gone for good. Images and results stay on disk."
          rename={(name) => api.updateProject({ project_id, body: { name } }).then(invalidateAll)}
          remove={() => api.deleteProject({ project_id }).then(invalidateAll)}
        />
      {/each}
      {#each data.shared as { id, name, access } (id)}
        <ItemRow
          icon="people"
          {name}
          detail="Shared by {access.owner_email} · {PERMISSION_WORDS[
            access.permissions as Permissions
          ]}"
          href={projectAddress(id)}
        />
      {/each}
    </ul>
    <div class="p-3">
      {#if isFirstUse}<h2 class="eyebrow mb-2">Or start from nothing</h2>{/if}
      <NameForm
        label="Project name"
        placeholder="Name a new project"
        action="Create project"
        submit={create}
      />
    </div>
  </section>
</main>
