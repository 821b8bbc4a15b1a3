<!-- @component One control for a channel, however the task wants it named. -->
<script lang="ts">
  import { canBeOff, switchedOff } from '../changes';
  import {
    channelFor,
    choicesIn,
    choosingKeys,
    wayOfText,
    WAYS,
    waysOf,
    withChoice,
    type Way
  } from '../channel-choice';
  import { getForm, type FieldProps } from '../context';
  import { blank } from '../defaults';
  import FieldFrame from '../FieldFrame.svelte';
  import { pathTo } from '../fields';
  import ComboInput from '../inputs/ComboInput.svelte';
  import TypedInput from '../inputs/TypedInput.svelte';
  import { offersFor } from '../offers';
  import Properties from '../Properties.svelte';
  import { meaningOf } from '../unfinished';

  const { field, onchange, actions }: FieldProps = $props();

  const form = getForm();
  const { schema } = $derived(field);
  const keys = $derived(choosingKeys(schema));
  const [choice] = $derived(choicesIn(schema, field.value));
  /** Until the user has chosen a way, it follows from what is typed. */
  let chosenWay: Way | undefined = $state();
  const way = $derived(choice?.way ?? chosenWay ?? 'label');
  const isNumeric = $derived(keys.includes('index'));
  const offers = $derived(offersFor(WAYS[way].role, form.known));
  const hasOthers = $derived(
    field.value != null &&
      Object.keys({ ...schema.properties, ...field.value }).some((key) => !keys.includes(key))
  );
  /** Retyping the name of an optional channel keeps its other settings. */
  let setAside: unknown;

  function choose(next: Way, name: unknown): void {
    setAside = field.value ?? setAside ?? blank(schema, form.root);
    onchange(
      name === undefined && canBeOff(field)
        ? switchedOff(field)
        : withChoice(schema, setAside, { way: next, name })
    );
  }

  function read(text: string): void {
    const fits = chosenWay || way === 'index' || channelFor({ way, name: text }, form.known);
    choose(fits ? way : wayOfText(text, form.known, way), text || undefined);
  }

  function changeWay(next: Way): void {
    const same = choice && channelFor(choice, form.known)?.[WAYS[next].of];
    const text = String(same ?? (next === 'index' || way === 'index' ? '' : (choice?.name ?? '')));
    chosenWay = next;
    choose(next, next === 'index' && isNumeric ? meaningOf('number', text) : text || undefined);
  }
</script>

<FieldFrame
  {field}
  {onchange}
  {actions}
  errorPaths={[field.path, ...keys.map((key) => pathTo(field.path, key))]}
>
  {#snippet children(control)}
    <div class="d-flex gap-2">
      {#if way === 'index' && isNumeric}
        <TypedInput
          {...control}
          value={choice?.name}
          {offers}
          onvalue={(name) => choose((chosenWay = way), name)}
        />
      {:else}
        <ComboInput
          {...control}
          text={String(choice?.name ?? '')}
          placeholder={field.isRequired ? '' : 'Not used'}
          {offers}
          ontext={read}
        />
      {/if}
      <select
        class="form-select"
        aria-label="Choose {field.title} by"
        bind:value={() => way, changeWay}
      >
        {#each waysOf(schema) as each (each)}<option value={each}>{WAYS[each].title}</option>{/each}
      </select>
    </div>
  {/snippet}
  {#snippet inside()}
    {#if hasOthers}<div class="form-inset">
        <Properties {field} {onchange} omitted={keys} />
      </div>{/if}
  {/snippet}
</FieldFrame>

<style>
  select {
    flex: 0 0 40%;
    min-width: 0;
    padding-inline: var(--space-2) 28px;
    color: var(--muted);
    font-size: var(--text-small);
    text-overflow: ellipsis;
  }
</style>
