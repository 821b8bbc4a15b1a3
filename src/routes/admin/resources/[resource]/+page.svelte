<script lang="ts">
  import { goto } from '$app/navigation';
  import { api } from '$lib/client/browser';
  import type { ResourceSettings } from '$lib/contract/computing';
  import { withDefaults } from '$lib/forms/defaults';
  import { fieldsIn, rootField } from '$lib/forms/fields';
  import type { Values } from '$lib/forms/schema';
  import SchemaForm from '$lib/forms/SchemaForm.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import SubmitForm from '$lib/ui/SubmitForm.svelte';
  import PartHeading from '../../PartHeading.svelte';
  import { KINDS, kindsOf, resourceSchema, valuesOf } from '../resource-form';
  import type { PageProps } from './$types';

  const { data }: PageProps = $props();

  const {
    resource,
    capabilities: { own_resources: isEngine }
  } = $derived(data);
  let type = $derived(resource?.type ?? kindsOf(isEngine)[0]);
  const schema = $derived(resourceSchema(type, isEngine));
  const filled = (given: Values): Values => withDefaults(schema, schema, given) as Values;
  let values = $derived(filled(resource ? valuesOf(resource, schema) : {}));

  const errors = new FormErrorHandler((field) =>
    [...fieldsIn(rootField(schema, values), schema)].some(({ path }) => path === field)
  );
  const faults = $derived(
    Object.fromEntries(
      Object.entries(errors.fields).map(([path, message]) => [path, { message, isMissing: false }])
    )
  );

  async function submit(): Promise<string> {
    const body = { ...filled(values), type } as ResourceSettings;
    if (resource) await api.replaceResource({ resource_id: resource.id, body });
    else await goto(`/admin/profiles?resource=${(await api.createResource({ body })).id}`);
    return 'Saved. Jobs that are running keep the settings that they started with.';
  }
</script>

<PartHeading title={resource?.name ?? 'A new resource'} text={resource && KINDS[type]}>
  {#if !resource}
    <select class="form-select w-auto" aria-label="Kind" bind:value={type}>
      {#each kindsOf(isEngine) as value (value)}<option {value}>{KINDS[value]}</option>{/each}
    </select>
  {/if}
</PartHeading>
<SubmitForm {errors} action={resource ? 'Save' : 'Add resource'} {submit}>
  <div class="stack">
    {#key type}<SchemaForm {schema} {values} {faults} onchange={(next) => (values = next)} />{/key}
  </div>
  {#if Object.keys(faults).length > 0}<p class="field-error">
      It was not saved. See the marked fields above.
    </p>{/if}
</SubmitForm>

<style>
  div {
    max-width: 620px;
  }
</style>
