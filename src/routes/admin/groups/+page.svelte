<script lang="ts">
  import { invalidateAll } from '$app/navigation';
  import { api } from '$lib/client/browser';
  import { EVERYONE } from '$lib/contract/rights';
  import { countOf } from '$lib/text/wording';
  import { change } from '$lib/ui/changes';
  import DeleteButton from '$lib/ui/DeleteButton.svelte';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import NameForm from '$lib/ui/NameForm.svelte';
  import PartHeading from '../PartHeading.svelte';
  import type { PageProps } from './$types';

  const { data }: PageProps = $props();

  const errors = new FormErrorHandler();

  function add(event: SubmitEvent & { currentTarget: HTMLFormElement }, group_id: number): void {
    event.preventDefault();
    const user_id = Number(new FormData(event.currentTarget).get('user'));
    event.currentTarget.reset();
    void change(errors, () => api.addMember({ group_id, user_id }));
  }
</script>

<PartHeading
  title={countOf(data.groups.length, 'group')}
  text="Packages and templates can be limited to a group."
/>
<ErrorAlert error={errors.alert} ondismiss={() => errors.clear()} />
<div class="sheet">
  <ul class="list-unstyled m-0">
    {#each data.groups as { id: group_id, name, user_ids } (group_id)}
      {@const members = data.users.filter(({ id }) => user_ids?.includes(id))}
      <li class="row-item flex-wrap" aria-label={name}>
        <b class="fw-semibold">{name}</b>
        <span class="muted small me-auto">{countOf(members.length, 'member')}</span>
        {#if name === EVERYONE}
          <span class="chip">Everyone belongs to it</span>
        {:else}
          <form class="d-flex gap-1" onsubmit={(event) => add(event, group_id)}>
            <select
              class="form-select form-select-sm"
              name="user"
              required
              aria-label="Someone to add to {name}"
            >
              <option value="">Choose a user</option>
              {#each data.users.filter((user) => !members.includes(user)) as { id, email } (id)}<option
                  value={id}
                >
                  {email}
                </option>{/each}
            </select>
            <button class="btn btn-quiet btn-sm" aria-label="Add to {name}">Add</button>
          </form>
          <DeleteButton
            action="Delete"
            {name}
            consequence="Its packages and templates will be for their authors alone."
            onconfirm={() => change(errors, () => api.deleteUserGroup({ group_id }))}
          />
          {#if members.length > 0}
            <div class="d-flex flex-wrap gap-1 w-100">
              {#each members as { id: user_id, email } (user_id)}
                <button
                  class="chip"
                  aria-label="Remove {email} from {name}"
                  onclick={() => change(errors, () => api.removeMember({ group_id, user_id }))}
                >
                  {email} <i class="bi bi-x-lg" aria-hidden="true"></i>
                </button>
              {/each}
            </div>
          {/if}
        {/if}
      </li>
    {/each}
  </ul>
  <div class="p-3">
    <NameForm
      label="Group name"
      placeholder="Name a new group"
      action="Create group"
      submit={(name) => api.createUserGroup({ body: { name } }).then(invalidateAll)}
    />
  </div>
</div>

<style>
  select {
    width: 220px;
  }
</style>
