<script lang="ts">
  import { invalidateAll } from '$app/navigation';
  import { AlertError, fieldError } from '$lib/client/alert-error';
  import { api } from '$lib/client/browser';
  import type { Audience } from '$lib/contract/rights';
  import { requireReadableSize } from '$lib/text/json';
  import { countOf } from '$lib/text/wording';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import LabelledText from '$lib/ui/LabelledText.svelte';
  import SubmitForm from '$lib/ui/SubmitForm.svelte';
  import { INSTRUCTIONS_NOTE, readModuleLibrary, type ModuleTask } from './analysis-modules';
  import FileField from './FileField.svelte';

  const { audience }: { audience: Audience } = $props();

  const errors = new FormErrorHandler(['file', 'version']);
  let version = $state('1');
  let modules: ModuleTask[] = $state.raw([]);

  async function read(file: File | undefined): Promise<void> {
    modules = [];
    if (!file) return;
    try {
      requireReadableSize(file.size, file.name);
      modules = readModuleLibrary(new Uint8Array(await file.arrayBuffer()), file.name);
    } catch (error) {
      throw fieldError('file', (error as Error).message);
    }
  }

  /** Those that are refused stay listed, so that they alone are tried again. */
  async function submit(): Promise<string> {
    if (modules.length === 0)
      throw fieldError('file', 'Choose a file that holds an AnalysisModuleLibrary.');
    if (!version.trim()) throw fieldError('version', 'Type a version, such as 1.');
    const [count, refusals] = [modules.length, [] as string[]];
    for (const module of modules) {
      await api.createTask({ ...audience, body: { ...module.task, version } }).then(
        () => (modules = modules.filter((other) => other !== module)),
        (error: unknown) => refusals.push(`${module.task.name}: ${AlertError.from(error).message}`)
      );
    }
    const done = `Added ${countOf(count - refusals.length, 'task')}.`;
    if (refusals.length === 0) return done;
    await invalidateAll();
    throw new AlertError([done, ...refusals].join('\n'));
  }
</script>

<SubmitForm {errors} action="Add" {submit}>
  <p class="muted m-0">
    Each module of an OME AnalysisModuleLibrary becomes a task that runs once for each image, with
    its ProgramID as the command.
  </p>
  <p class="notice notice-warning m-0">
    <i class="bi bi-exclamation-triangle-fill" aria-hidden="true"></i>
    {INSTRUCTIONS_NOTE}
  </p>
  <div class="pair">
    <FileField
      label="XML file"
      accept=".xml,.ome"
      error={errors.fields.file}
      onfile={(file) => errors.attempt(() => read(file))}
    />
    <LabelledText label="Version" bind:value={version} error={errors.fields.version} />
  </div>
  {#if modules.length > 0}
    <dl class="facts" aria-label="Modules in the file">
      {#each modules as { task, hasInstructions }, index (index)}
        <dt>{task.name}</dt>
        <dd>
          <code>{task.command_parallel}</code>{#if hasInstructions}<span class="chip ms-2">
              Instructions ignored
            </span>{/if}
        </dd>
      {/each}
    </dl>
  {/if}
</SubmitForm>
