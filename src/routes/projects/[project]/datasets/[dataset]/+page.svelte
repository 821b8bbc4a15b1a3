<script lang="ts">
  import { page } from '$app/state';
  import { api } from '$lib/client/browser';
  import { describeTypes } from '$lib/contract/type-flow';
  import { countOf } from '$lib/text/wording';
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import { downloadJson } from '$lib/ui/json-files';
  import Pager from '$lib/ui/Pager.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import { projectAddress, viewerAddress } from '../../../../addresses';
  import { setParameter } from '../../../../set-parameter';
  import type { PageProps } from './$types';
  import Plates from './Plates.svelte';

  const { data }: PageProps = $props();

  const { dataset, images } = $derived(data);
  const attributes = $derived(Object.keys(images.attributes));
  // An image's path starts with its plate.
  const columns = $derived(attributes.filter((name) => name !== 'plate'));
  const pages = $derived(Math.ceil(images.total_count / images.page_size));

  const errors = new FormErrorHandler();
  const exportList = async (): Promise<void> =>
    downloadJson(
      dataset.name,
      await api.exportDataset({ project_id: dataset.project_id, dataset_id: dataset.id })
    );
</script>

{#snippet filter(key: string, name: string, choices: [value: unknown, text: unknown][])}
  <select
    class="form-select w-auto"
    aria-label="Filter by {name}"
    bind:value={() => page.url.searchParams.get(key) ?? '', (value) => setParameter(key, value)}
  >
    <option value="">Any {name}</option>
    {#each choices as [value, text] (value)}<option value={JSON.stringify(value)}>
        {text}
      </option>{/each}
  </select>
{/snippet}

<TopBar
  trail={[
    { name: dataset.project.name, href: projectAddress(dataset.project_id) },
    { name: dataset.name }
  ]}
>
  <button class="btn btn-plain" onclick={() => errors.attempt(exportList)}>
    <i class="bi bi-download" aria-hidden="true"></i> Export image list
  </button>
</TopBar>
<main class="page" style:--page-width="1400px">
  <ErrorAlert error={errors.alert} ondismiss={() => errors.clear()} />
  {#if images.total_count === 0 && page.url.search === ''}
    <EmptyState
      icon="grid-3x3-gap"
      title="No images yet"
      text="Run a workflow that starts with “Convert images” on this dataset."
    >
      <a class="btn btn-primary" href={projectAddress(dataset.project_id)}>Choose a workflow</a>
    </EmptyState>
  {:else}
    <header class="d-flex flex-wrap align-items-center gap-2">
      <h2 class="me-auto" aria-live="polite">{countOf(images.total_count, 'image')}</h2>
      {#each attributes as name (name)}
        {@render filter(
          `attribute.${name}`,
          name,
          images.attributes[name].map((value) => [value, value])
        )}
      {/each}
      {#each images.types as name (name)}
        {@render filter(
          `type.${name}`,
          'type',
          [true, false].map((value) => [value, describeTypes({ [name]: value })])
        )}
      {/each}
    </header>
    <div class="columns">
      <Plates wells={data.wells} />
      <div class="sheet">
        <table class="listing">
          <thead class="eyebrow">
            <tr>
              <th>Image</th>
              {#each columns as name (name)}<th>{name}</th>{/each}
              <th>Type</th>
            </tr>
          </thead>
          <tbody>
            {#each images.items as image (image.zarr_url)}
              <tr>
                <td>
                  <a href={viewerAddress(image.zarr_url)}>
                    {image.zarr_url.slice(dataset.zarr_dir.length + 1)}
                  </a>
                </td>
                {#each columns as name (name)}<td>{image.attributes[name]}</td>{/each}
                <td>{describeTypes(image.types)}</td>
              </tr>
            {:else}
              <tr>
                <td class="muted" colspan={columns.length + 2}>
                  No image matches. Set a filter back to “Any”.
                </td>
              </tr>
            {/each}
          </tbody>
        </table>
      </div>
    </div>
    <Pager
      current={images.current_page}
      {pages}
      onpage={(number) => setParameter('page', `${number}`)}
    />
  {/if}
</main>

<style>
  .columns {
    display: grid;
    grid-auto-columns: minmax(0, 1fr);
    grid-auto-flow: column;
    align-items: start;
    gap: var(--space-5);
  }
</style>
