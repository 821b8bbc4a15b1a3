<!-- @component A step's type filters, and how types flow through the workflow. -->
<script lang="ts">
  import { AlertError } from '$lib/client/alert-error';
  import type { TypeFilters } from '$lib/contract/images';
  import { describeTypes } from '$lib/contract/type-flow';
  import { withValue } from '$lib/forms/schema';
  import { inWords } from '$lib/forms/wording';
  import NameForm from '$lib/ui/NameForm.svelte';
  import type { StepDraft } from '../editing/step-draft.svelte';
  import type { WorkflowEditor } from '../editing/workflow-editor.svelte';
  import FlowTable from '../running/FlowTable.svelte';
  import type { Forecast } from '../running/forecast';

  const {
    step,
    editor,
    forecasts
  }: { step: StepDraft; editor: WorkflowEditor; forecasts: Forecast[] } = $props();

  const position = $derived(editor.steps.indexOf(step));
  const own = $derived(step.settings.type_filters);
  const needed = $derived(step.task.input_types);
  const inherited: TypeFilters = $derived(
    Object.assign({}, ...forecasts.slice(0, position).map(({ makes }) => makes))
  );
  const names = $derived(
    Object.keys(
      Object.assign(
        {},
        ...forecasts.flatMap(({ gets, makes, images }) => [gets, makes, images?.[0]?.types]),
        own
      )
    ).sort()
  );

  const set = (name: string, value: boolean | undefined): void =>
    editor.edit(step, { type_filters: withValue(own, name, value) as TypeFilters });

  async function add(typed: string): Promise<void> {
    const name = typed.trim();
    if (!name || names.includes(name))
      throw new AlertError(name ? `“${name}” is listed above.` : 'Type the name of a type.');
    set(name, true);
  }

  function usual(name: string): string {
    if (name in needed) return `${describeTypes({ [name]: needed[name] })}, as the task needs`;
    return name in inherited
      ? `${describeTypes({ [name]: inherited[name] })}, from earlier steps`
      : 'Either';
  }
</script>

{#if forecasts[position]?.gets}
  <p class="muted small m-0">
    A step works on the images that earlier steps made, unless you ask for others here.
  </p>
  {#each names as name (name)}
    <label class="fw-medium">
      {name === 'is_3D' ? '2D or 3D' : inWords(name)}
      <select
        class="form-select mt-1"
        disabled={name in needed && !(name in own)}
        bind:value={
          () => own[name] ?? '',
          (value) => set(name, typeof value === 'boolean' ? value : undefined)
        }
      >
        <option value="">{inWords(usual(name))}</option>
        {#each name in needed ? [needed[name]] : [true, false] as value (value)}
          <option {value}>{inWords(describeTypes({ [name]: value }))}</option>
        {/each}
      </select>
    </label>
  {/each}
  <NameForm label="Name of another type" action="Add filter" submit={add} />
{:else}
  <p class="muted small m-0">This step reads the microscope's files, so it has no filters.</p>
{/if}
<h3 class="eyebrow mt-2">Through the workflow</h3>
<FlowTable steps={editor.steps} {forecasts} current={step} />
