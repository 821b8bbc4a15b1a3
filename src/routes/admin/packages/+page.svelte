<script lang="ts">
  import { countOf } from '$lib/text/wording';
  import PackageRow from '../../tasks/PackageRow.svelte';
  import PartHeading from '../PartHeading.svelte';
  import type { PageProps } from './$types';

  const { data }: PageProps = $props();
</script>

<PartHeading
  title={countOf(data.packages.length, 'package')}
  text="Everyone's, with those that are private."
>
  <a class="btn btn-primary" href="/tasks">
    <i class="bi bi-plus-lg" aria-hidden="true"></i> Add tasks
  </a>
</PartHeading>
<ul class="sheet list-unstyled m-0">
  {#each data.packages as group (group.id)}
    <PackageRow {group} groups={data.groups} role="administrator" />
  {:else}
    <li class="muted p-3">Nothing yet. Most labs start with fractal-tasks-core, from PyPI.</li>
  {/each}
</ul>
