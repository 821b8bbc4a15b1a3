<script lang="ts">
  import { fieldError } from '$lib/client/alert-error';
  import { api } from '$lib/client/browser';
  import { manifest as manifestSchema, type Manifest } from '$lib/contract/manifest';
  import type { Audience } from '$lib/contract/rights';
  import { unquoted } from '$lib/text/paths';
  import { countOf } from '$lib/text/wording';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import { readJsonFile } from '$lib/ui/json-files';
  import LabelledText from '$lib/ui/LabelledText.svelte';
  import SubmitForm from '$lib/ui/SubmitForm.svelte';
  import FileField from './FileField.svelte';

  const { audience }: { audience: Audience } = $props();

  const typed = $state({ python_interpreter: '', label: '', version: '', package_name: '' });
  const errors = new FormErrorHandler([...Object.keys(typed), 'manifest', 'package_root']);
  let file: File | undefined;

  async function submit(): Promise<string> {
    if (!file) throw fieldError('manifest', "Choose the package's __FRACTAL_MANIFEST__.json.");
    const manifest = await readJsonFile(file, file.name).catch((error: Error) =>
      Promise.reject(fieldError('manifest', error.message))
    );
    // fractal-server would only say that it expected "2".
    const obsolete = manifestSchema
      .safeParse(manifest)
      .error?.issues.find(({ path }) => path[0] === 'manifest_version');
    if (obsolete) throw fieldError('manifest', obsolete.message);
    const place = unquoted(typed.package_name.trim());
    const tasks = await api.collectCustom({
      ...audience,
      body: {
        manifest: manifest as Manifest,
        python_interpreter: unquoted(typed.python_interpreter.trim()),
        label: typed.label.trim() || (place.split(/[\\/]/).findLast(Boolean) ?? ''),
        version: typed.version,
        [/[\\/]/.test(place) ? 'package_root' : 'package_name']: place || undefined
      }
    });
    return `Added ${countOf(tasks.length, 'task')}.`;
  }
</script>

<SubmitForm {errors} action="Add" {submit}>
  <p class="notice notice-warning m-0">
    <i class="bi bi-exclamation-triangle-fill" aria-hidden="true"></i>
    The tasks run in your environment as it is at the time. Changing, moving or deleting it can break
    workflows, or change their results. For lasting work, install from PyPI or a wheel.
  </p>
  <LabelledText
    label="Python of the environment"
    placeholder="/path/to/environment/bin/python"
    bind:value={typed.python_interpreter}
    error={errors.fields.python_interpreter}
  />
  <LabelledText
    label="Package name or folder"
    placeholder="my_tasks, or /path/to/my_tasks"
    bind:value={typed.package_name}
    error={errors.fields.package_name ?? errors.fields.package_root}
  />
  <FileField
    label="Manifest"
    accept=".json"
    error={errors.fields.manifest}
    onfile={(chosen) => (file = chosen)}
  />
  <div class="pair">
    <LabelledText
      label="List it as"
      placeholder="The package's name"
      bind:value={typed.label}
      error={errors.fields.label}
    />
    <LabelledText
      label="Version"
      placeholder="Such as 0.1.0"
      bind:value={typed.version}
      error={errors.fields.version}
    />
  </div>
</SubmitForm>
