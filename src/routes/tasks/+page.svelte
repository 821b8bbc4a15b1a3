<script lang="ts">
  import { invalidateAll } from '$app/navigation';
  import { page } from '$app/state';
  import { isUnderWay } from '$lib/contract/packages';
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
  const activities = $derived(
    data.activities.filter((each, index) => index < SHOWN_ACTIVITIES || isUnderWay(each))
  );
</script>

<TopBar trail={[{ name: 'Tasks' }]} />
<main class="page">
  <section class="stack" style:--gap="var(--space-3)" aria-labelledby="add">
    <h2 id="add">Add tasks</h2>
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
        <EnvironmentForm />
      {:else if source === 'command'}
        <CommandForm />
      {:else if source === 'ome'}
        <ModuleLibraryForm />
      {:else}
        <PipForm isWheel={source === 'wheel'} />
      {/if}
    {/key}
    {#each activities as activity (activity.id)}<ActivityCard
        {activity}
        onend={invalidateAll}
      />{/each}
  </section>

  <section class="stack" style:--gap="var(--space-3)" aria-labelledby="installed">
    <h2 id="installed">Installed</h2>
    <ul class="sheet list-unstyled m-0">
      {#each data.packages
        .flatMap(([, groups]) => groups)
        .filter(({ task_list }) => task_list.length > 0) as group (group.id)}
        <PackageRow
          {group}
          isOwn={group.user_email === data.user?.email}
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
