<script lang="ts">
  import { goto } from '$app/navigation';
  import { page } from '$app/state';
  import { readManifestFile, type ManifestFile } from '$lib/forms/authoring/manifest-file';
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import { pickJsonFile, readJsonFile } from '$lib/ui/json-files';
  import Markdown from '$lib/ui/Markdown.svelte';
  import NameForm from '$lib/ui/NameForm.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import { setParameter } from '../set-parameter';
  import { fetchManifest } from './load-manifest';
  import SchemaTrial from './SchemaTrial.svelte';

  const NAMES: Record<string, string> = {
    args_schema_non_parallel: 'Non-parallel arguments',
    args_schema_parallel: 'Parallel arguments',
    args_schema: 'Arguments'
  };

  const errors = new FormErrorHandler();
  let manifest: ManifestFile | undefined = $state.raw();
  const address = $derived(page.url.searchParams.get('manifest'));
  const wanted = $derived(page.url.searchParams.get('task'));
  const task = $derived(manifest?.tasks.find(({ name }) => name === (wanted ?? name)));

  async function open(source: string): Promise<void> {
    manifest = undefined;
    const json = await fetchManifest(source);
    if (source === address) manifest = readManifestFile(json, source);
  }

  $effect(() => {
    const source = address;
    if (source) void errors.attempt(() => open(source));
  });

  async function chooseFile(): Promise<void> {
    const file = await pickJsonFile();
    await errors.attempt(async () => {
      const read = readManifestFile(await readJsonFile(file, file.name), file.name);
      await goto('/sandbox', { keepFocus: true });
      manifest = read;
    });
  }
</script>

<TopBar trail={[{ name: 'Sandbox' }]} />
<main class="page" style:--page-width="1080px">
  <div class="d-flex align-items-start gap-2">
    <NameForm
      label="Address of a manifest"
      placeholder="https://…/__FRACTAL_MANIFEST__.json"
      action="Open"
      initial={address ?? ''}
      submit={(typed) => goto(`?${new URLSearchParams({ manifest: typed })}`)}
    />
    <button class="btn btn-quiet" onclick={chooseFile}>Choose a file</button>
  </div>
  <ErrorAlert error={errors.alert} />

  {#if manifest}
    <header class="d-flex align-items-center gap-3">
      <h2><label for="task">Task</label></h2>
      <select
        id="task"
        class="form-select w-auto"
        bind:value={() => task?.name ?? '', (name) => setParameter('task', name)}
      >
        {#each manifest.tasks as { name }, index (index)}<option>{name}</option>{/each}
      </select>
      {#if manifest.dialect}<span class="chip">{manifest.dialect}</span>{/if}
    </header>
    {#if task}
      {#key task}
        {#each task.schemas as { key, schema } (key)}
          <SchemaTrial name={NAMES[key]} given={schema} dialect={manifest.dialect} />
        {:else}
          <SchemaTrial name={NAMES.args_schema} given={undefined} dialect={null} />
        {/each}
      {/key}
      {#if task.docs}
        <section class="sheet p-4">
          <h3 class="eyebrow mb-2">Documentation</h3>
          <Markdown text={task.docs} />
        </section>
      {/if}
    {:else}
      <p class="notice notice-error m-0" role="alert">
        The manifest has no task “{wanted}”. Choose one above.
      </p>
    {/if}
  {:else if !errors.busy}
    <EmptyState
      icon="puzzle"
      title="See the form that your task gets"
      text="Open its package's manifest, or one JSON Schema. Nothing is installed or uploaded."
    />
  {/if}
</main>
