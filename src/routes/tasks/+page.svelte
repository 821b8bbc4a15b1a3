<script lang="ts">
  import { invalidateAll } from '$app/navigation';
  import { page } from '$app/state';
  import { isUnderWay } from '$lib/contract/packages';
  import { EVERYONE } from '$lib/contract/rights';
  import AudienceSelect from '$lib/ui/AudienceSelect.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import type { PageProps } from './$types';
  import ActivityCard from './ActivityCard.svelte';
  import CommandForm from './CommandForm.svelte';
  import EnvironmentForm from './EnvironmentForm.svelte';
  import ModuleLibraryForm from './ModuleLibraryForm.svelte';
  import PackageRow from './PackageRow.svelte';
  import PipForm from './PipForm.svelte';

  const { data }: PageProps = $props();

  const SOURCES = {
    pypi: 'From PyPI',
    wheel: 'A wheel file',
    environment: 'An existing environment',
    command: 'One command',
    ome: 'OME modules'
  };
  const SHOWN_ACTIVITIES = 3;

  const source = $derived(
    Object.keys(SOURCES).find((name) => name === page.url.searchParams.get('add')) ?? 'pypi'
  );
  const mayAdd = $derived(
    !data.user?.is_guest && (!data.capabilities.guarded_packages || data.user?.is_superuser)
  );
  let chosen: number | null | undefined = $state();
  const groupId = $derived(
    chosen === undefined ? (data.groups.find(({ name }) => name === EVERYONE)?.id ?? null) : chosen
  );
  const audience = $derived(
    data.groups.length === 0
      ? {}
      : groupId === null
        ? { private: true }
        : { user_group_id: groupId }
  );
  const activities = $derived(
    data.activities.filter((each, index) => index < SHOWN_ACTIVITIES || isUnderWay(each))
  );
</script>

<TopBar trail={[{ name: 'Tasks' }]} />
<main class="page">
  {#if !mayAdd}
    <p class="muted m-0">
      These tasks are there for your workflows. An administrator can add more.
    </p>
  {:else}
    <section class="stack" style:--gap="var(--space-3)" aria-labelledby="add">
      <div class="d-flex align-items-center gap-2">
        <h2 id="add" class="me-auto">Add tasks</h2>
        {#if data.groups.length > 0}
          <span class="muted" aria-hidden="true">For</span>
          <AudienceSelect
            label="Who may use the new tasks"
            groups={data.groups}
            value={groupId}
            onchange={(id) => (chosen = id)}
          />
        {/if}
      </div>
      <nav
        class="d-flex flex-wrap gap-1"
        aria-label="Where tasks come from"
        data-sveltekit-keepfocus
        data-sveltekit-replacestate
      >
        {#each Object.entries(SOURCES) as [name, title] (name)}
          <a class="chip" href="?add={name}" aria-current={name === source}>{title}</a>
        {/each}
      </nav>
      {#key source}
        {#if source === 'environment'}
          <EnvironmentForm {audience} />
        {:else if source === 'command'}
          <CommandForm {audience} />
        {:else if source === 'ome'}
          <ModuleLibraryForm {audience} />
        {:else}
          <PipForm {audience} isWheel={source === 'wheel'} />
        {/if}
      {/key}
      {#each activities as activity (activity.id)}<ActivityCard
          {activity}
          onend={invalidateAll}
        />{/each}
    </section>
  {/if}

  <section class="stack" style:--gap="var(--space-3)" aria-labelledby="installed">
    <h2 id="installed">Installed</h2>
    <ul class="sheet list-unstyled m-0">
      {#each data.packages
        .flatMap(([, groups]) => groups)
        .filter(({ task_list }) => task_list.length > 0) as group (group.id)}
        <PackageRow
          {group}
          groups={data.groups}
          role={mayAdd && group.user_email === data.user?.email ? 'author' : 'user'}
          isBusy={data.activities.some(
            (each) => each.taskgroupv2_id === group.id && isUnderWay(each)
          )}
        />
      {:else}
        <li class="muted p-3">Nothing yet. Most labs start with fractal-tasks-core, from PyPI.</li>
      {/each}
    </ul>
  </section>
</main>
