<script lang="ts">
  import { api } from '$lib/client/browser';
  import { countOf } from '$lib/text/wording';
  import { change } from '$lib/ui/changes';
  import DeleteButton from '$lib/ui/DeleteButton.svelte';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import PartHeading from '../PartHeading.svelte';
  import type { PageProps } from './$types';
  import ProfileForm from './ProfileForm.svelte';

  const { data }: PageProps = $props();

  const errors = new FormErrorHandler();
  let editedId: number | undefined = $state();
  const edited = $derived(data.profiles.find(({ id }) => id === editedId));
</script>

<PartHeading
  title={countOf(data.profiles.length, 'profile')}
  text="Each user has a profile, which says on which resource their jobs run."
/>
<ErrorAlert error={errors.alert} ondismiss={() => errors.clear()} />
<ul class="sheet list-unstyled m-0">
  {#each data.profiles as { id, name, resource_id, username } (id)}
    <li class="row-item">
      <b class="fw-semibold">{name}</b>
      <span class="muted small me-auto">
        On {data.resources.find((each) => each.id === resource_id)?.name}{username
          ? ` as ${username}`
          : ''} · {countOf(data.users.filter(({ profile_id }) => profile_id === id).length, 'user')}
      </span>
      <IconButton
        icon="pencil"
        label="Edit {name}"
        aria-pressed={id === editedId}
        onclick={() => (editedId = id === editedId ? undefined : id)}
      />
      <DeleteButton
        action="Delete"
        {name}
        consequence="Its resource stays."
        onconfirm={() => change(errors, () => api.deleteProfile({ profile_id: id }))}
      />
    </li>
  {:else}
    <li class="muted p-3">None yet. Add one below, and then give it to users.</li>
  {/each}
</ul>
{#if data.resources.length > 0}
  <section class="stack" style:--gap="var(--space-3)" aria-labelledby="profile">
    <h2 id="profile">{edited ? `Edit ${edited.name}` : 'A new profile'}</h2>
    {#key editedId}<ProfileForm
        profile={edited}
        resources={data.resources}
        onsaved={() => (editedId = undefined)}
      />{/key}
  </section>
{/if}
