<script lang="ts">
  import { fieldError } from '$lib/client/alert-error';
  import { api } from '$lib/client/browser';
  import type { Audience } from '$lib/contract/rights';
  import { phasesOf, type Phase, type TaskType } from '$lib/contract/manifest';
  import type { TaskCreate } from '$lib/contract/packages';
  import { readManifestFile } from '$lib/forms/authoring/manifest-file';
  import { refusalOf } from '$lib/forms/limits';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import { readJsonFile } from '$lib/ui/json-files';
  import LabelledText from '$lib/ui/LabelledText.svelte';
  import SubmitForm from '$lib/ui/SubmitForm.svelte';
  import FileField from './FileField.svelte';

  const { audience }: { audience: Audience } = $props();

  const TYPES: Record<TaskType, string> = {
    parallel: 'Once for each image',
    non_parallel: 'Once, for all images together',
    compound: 'Once to plan, then for each planned image',
    converter_non_parallel: 'Once, to make new images from files',
    converter_compound: 'Once to plan, then to make each new image'
  };

  const typed = $state({ name: '', version: '1', non_parallel: '', parallel: '' });
  let type: TaskType = $state('parallel');
  const phases = $derived(phasesOf(type));
  const files: Partial<Record<Phase, File>> = {};
  const errors = new FormErrorHandler((field) =>
    [
      'name',
      'version',
      ...phases.flatMap((phase) => [`command_${phase}`, `args_schema_${phase}`])
    ].includes(field)
  );

  async function schemaIn(file: File): Promise<{ schema: object; dialect: string }> {
    const json = await readJsonFile(file, file.name);
    const { dialect, tasks } = readManifestFile(json, file.name);
    const { schema } = tasks[0].schemas[0] ?? {};
    if (!schema || schema !== json)
      throw new Error('This is a manifest. Add it as an existing environment.');
    const refusal = refusalOf(schema);
    if (refusal) throw new Error(refusal);
    return { schema, dialect: dialect ?? 'fractal_schema_v1' };
  }

  async function submit(): Promise<string> {
    const body: TaskCreate = { name: typed.name, version: typed.version, type };
    for (const phase of phases) {
      const [file, key] = [files[phase], `args_schema_${phase}` as const];
      const read =
        file &&
        (await schemaIn(file).catch((error: Error) =>
          Promise.reject(fieldError(key, error.message))
        ));
      Object.assign(
        body,
        { [`command_${phase}`]: typed[phase] },
        read && { [key]: read.schema, args_schema_version: read.dialect }
      );
    }
    return `Added “${(await api.createTask({ ...audience, body })).name}”.`;
  }
</script>

<SubmitForm {errors} action="Add" {submit}>
  <p class="muted m-0">
    Any program can be a task. It is started without a shell, with <code>
      --args-json IN --out-json OUT
    </code> added to its command.
  </p>
  <div class="pair">
    <LabelledText label="Task name" bind:value={typed.name} error={errors.fields.name} />
    <LabelledText label="Version" bind:value={typed.version} error={errors.fields.version} />
  </div>
  <label class="fw-medium">
    It runs
    <select class="form-select mt-1" bind:value={type}>
      {#each Object.entries(TYPES) as [value, text] (value)}<option {value}>{text}</option>{/each}
    </select>
  </label>
  {#each phases as phase (phase)}
    {@const purpose =
      phases.length === 1 ? '' : phase === 'parallel' ? ' for each image' : ' to plan'}
    <div class="pair" {@attach () => () => (files[phase] = undefined)}>
      <LabelledText
        label="Command{purpose}"
        placeholder="/path/to/python /path/to/task.py"
        bind:value={typed[phase]}
        error={errors.fields[`command_${phase}`]}
      />
      <FileField
        label="JSON Schema{purpose}, if any"
        accept=".json"
        error={errors.fields[`args_schema_${phase}`]}
        onfile={(file) => (files[phase] = file)}
      />
    </div>
  {/each}
</SubmitForm>
