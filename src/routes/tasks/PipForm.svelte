<script lang="ts">
  import { fieldError } from '$lib/client/alert-error';
  import { api } from '$lib/client/browser';
  import type { Audience } from '$lib/contract/rights';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import LabelledText from '$lib/ui/LabelledText.svelte';
  import SubmitForm from '$lib/ui/SubmitForm.svelte';
  import FileField from './FileField.svelte';
  import { readPins, readRequirement } from './requirements';

  const { isWheel, audience }: { isWheel: boolean; audience: Audience } = $props();

  const OPTIONS = [
    ['package_extras', 'Extras', 'gpu, plots'],
    ['python_version', 'Python version', '3.12'],
    ['pinned_package_versions_pre', 'Install first', 'torch==2.3.1'],
    ['pinned_package_versions_post', 'Install last', 'numpy==1.26.4']
  ] as const;

  const typed = $state({
    package: '',
    package_version: '',
    package_extras: '',
    python_version: '',
    pinned_package_versions_pre: '',
    pinned_package_versions_post: ''
  });
  const errors = new FormErrorHandler((field) =>
    isWheel
      ? field === 'file' || OPTIONS.some(([key]) => key === field)
      : Object.hasOwn(typed, field)
  );
  let file: File | undefined;
  let isUnfolded = $state(false);
  $effect(() => {
    if (OPTIONS.some(([key]) => errors.fields[key])) isUnfolded = true;
  });

  async function submit(): Promise<undefined> {
    if (isWheel && !file) throw fieldError('file', 'Choose a file that ends in .whl.');
    const { name, extras, version } = readRequirement(typed.package);
    await api.collectPip({
      ...audience,
      body: {
        ...(isWheel
          ? { file }
          : { package: name, package_version: typed.package_version.trim() || version }),
        package_extras: typed.package_extras.trim() || extras,
        python_version: typed.python_version.trim() || undefined,
        pinned_package_versions_pre: readPins(
          typed.pinned_package_versions_pre,
          'pinned_package_versions_pre'
        ),
        pinned_package_versions_post: readPins(
          typed.pinned_package_versions_post,
          'pinned_package_versions_post'
        )
      }
    });
  }
</script>

<SubmitForm {errors} action="Install" {submit}>
  <p class="muted m-0">
    It gets a Python environment of its own. Its code will run on the server, so install only what
    you trust.
  </p>
  {#if isWheel}
    <FileField
      label="Wheel"
      accept=".whl"
      error={errors.fields.file}
      onfile={(chosen) => (file = chosen)}
    />
  {:else}
    <div class="pair">
      <LabelledText
        label="Package"
        placeholder="fractal-tasks-core"
        bind:value={typed.package}
        error={errors.fields.package}
      />
      <LabelledText
        label="Version"
        placeholder="The newest"
        bind:value={typed.package_version}
        error={errors.fields.package_version}
      />
    </div>
  {/if}
  <details bind:open={isUnfolded}>
    <summary class="muted fw-medium">Advanced</summary>
    <div class="options">
      {#each OPTIONS as [key, label, example] (key)}
        <LabelledText
          {label}
          placeholder="Such as {example}"
          bind:value={typed[key]}
          error={errors.fields[key]}
        />
      {/each}
    </div>
  </details>
</SubmitForm>

<style>
  .options {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: var(--space-3);
    margin-top: var(--space-3);
  }
</style>
