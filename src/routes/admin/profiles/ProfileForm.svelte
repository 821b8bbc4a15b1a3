<script lang="ts">
  import { untrack } from 'svelte';
  import { page } from '$app/state';
  import { api } from '$lib/client/browser';
  import type { Profile, Resource } from '$lib/contract/computing';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import LabelledText from '$lib/ui/LabelledText.svelte';
  import SubmitForm from '$lib/ui/SubmitForm.svelte';

  const {
    profile,
    resources,
    onsaved
  }: { profile?: Profile; resources: Resource[]; onsaved: () => void } = $props();

  const LABELS = {
    name: 'Name',
    username: 'Account on the cluster',
    ssh_key_path: 'SSH key file',
    jobs_remote_dir: 'Folder for jobs on the cluster',
    tasks_remote_dir: 'Folder for packages on the cluster',
    pixi_cache_dir: "Pixi's cache folder"
  };
  type Key = keyof typeof LABELS;
  const ALL = Object.keys(LABELS) as Key[];
  const KEYS_BY_TYPE: Record<string, Key[] | undefined> = {
    slurm_sudo: ['name', 'username'],
    slurm_ssh: ALL
  };

  const typed = $state(
    untrack(() => Object.fromEntries(ALL.map((key) => [key, profile?.[key] ?? ''])))
  );
  let chosenId = $state(
    untrack(() => profile?.resource_id ?? Number(page.url.searchParams.get('resource')))
  );
  const resource = $derived(resources.find(({ id }) => id === chosenId) ?? resources[0]);
  const keys = $derived(KEYS_BY_TYPE[resource.type] ?? (['name'] as const));
  const errors = new FormErrorHandler((field) => keys.some((key) => key === field));

  async function submit(): Promise<string> {
    const given = keys.flatMap((key) => (typed[key].trim() ? [[key, typed[key].trim()]] : []));
    const body = { name: '', ...Object.fromEntries(given), resource_type: resource.type };
    const { name } = await (profile
      ? api.replaceProfile({ profile_id: profile.id, body })
      : api.createProfile({ resource_id: resource.id, body }));
    typed.name = '';
    onsaved();
    return `Added “${name}”. Give it to users on their pages.`;
  }
</script>

<SubmitForm {errors} action={profile ? 'Save' : 'Add profile'} {submit}>
  <label class="fw-medium">
    Resource
    <select
      class="form-select mt-1"
      disabled={!!profile}
      bind:value={() => resource.id, (id) => (chosenId = id)}
    >
      {#each resources as { id, name } (id)}<option value={id}>{name}</option>{/each}
    </select>
  </label>
  {#each keys as key (key)}<LabelledText
      label={LABELS[key]}
      bind:value={typed[key]}
      error={errors.fields[key]}
    />{/each}
</SubmitForm>
