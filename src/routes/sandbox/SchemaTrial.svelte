<!-- @component One schema's form beside the JSON that it gives, and what is wrong with either. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { RESERVED_ARGUMENTS } from '$lib/contract/manifest';
  import { checkSchema } from '$lib/forms/authoring/check-manifest';
  import { withDefaults } from '$lib/forms/defaults';
  import JsonInput from '$lib/forms/inputs/JsonInput.svelte';
  import { isValues, type Schema, type Values } from '$lib/forms/schema';
  import SchemaForm from '$lib/forms/SchemaForm.svelte';
  import { hasSettings, taskForm } from '$lib/forms/task-form';
  import { unfinishedIn } from '$lib/forms/unfinished';
  import { validate } from '$lib/forms/validation';
  import { countOf } from '$lib/text/wording';

  const {
    name,
    given,
    dialect
  }: { name: string; given: Schema | undefined; dialect: string | null } = $props();

  const { schema, refusal } = untrack(() => taskForm(given));
  const complete = (values: unknown): Values => withDefaults(schema, schema, values) as Values;
  let values = $state.raw(complete({}));
  /** What the JSON box holds while the user types there. */
  let typed: { value: unknown } | undefined = $state.raw();
  const saved = $derived(complete(values));
  const faults = $derived(validate(schema, dialect, saved));
  const findings = $derived(given && !refusal ? checkSchema(given, dialect) : []);
  const verdict = $derived(
    typed && !isValues(typed.value)
      ? [unfinishedIn(typed.value)?.problem ?? 'The arguments must be a JSON object.']
      : Object.entries(faults).map(([path, { message }]) => `${path}: ${message}`)
  );

  function read(value: unknown): void {
    typed = { value };
    if (isValues(value)) values = complete(value);
  }
</script>

<section class="trial" aria-label={name}>
  <div class="sheet stack p-4">
    <h3 class="eyebrow">{name}</h3>
    {#if refusal}
      <p class="notice notice-error m-0" role="alert">
        {refusal} Users would have to add its settings by name.
      </p>
    {/if}
    {#if !hasSettings(schema)}<p class="muted m-0">There is nothing for users to set.</p>{/if}
    <SchemaForm
      {schema}
      {values}
      {faults}
      marksMissing={false}
      reserved={RESERVED_ARGUMENTS}
      onchange={(next) => ([values, typed] = [next, undefined])}
    />
  </div>
  <div class="stack result">
    <JsonInput
      aria-label="{name} as JSON"
      maxRows={22}
      value={typed ? typed.value : saved}
      onvalue={read}
    />
    <div class="notice notice-{verdict.length > 0 ? 'warning' : 'success'}" role="status">
      <span class="flex-fill">{verdict.join('\n') || 'These arguments are valid.'}</span>
    </div>
    {#if findings.length > 0}
      <details>
        <summary class="muted">
          {countOf(findings.length, 'thing')} to mend in this schema{dialect?.startsWith('pydantic')
            ? ' before moving to fractal_schema_v1'
            : ''}
        </summary>
        <ul class="small mt-2 ps-3">
          {#each findings as { rule, message, place }, index (index)}
            <li>
              <b class="fw-semibold">{rule}</b>
              {message} <code class="muted d-block">{place}</code>
            </li>
          {/each}
        </ul>
      </details>
    {/if}
  </div>
</section>

<style>
  .trial {
    display: grid;
    grid-template-columns: minmax(0, 460px) minmax(0, 1fr);
    align-items: start;
    gap: var(--space-5);
  }
  .sheet {
    overflow: visible;
  }
  .result {
    position: sticky;
    top: calc(-1 * var(--space-5));
    font-size: var(--text-small);
    overflow-wrap: anywhere;
  }
</style>
