<!-- @component A field's title, reset button, errors and description, around a control that gets the attributes linking them. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { isChanged } from './changes';
  import { getForm, type FieldProps } from './context';
  import Description from './Description.svelte';
  import { describeValue, descriptionOf } from './wording';

  export interface Control {
    id: string;
    'aria-invalid': boolean;
    'aria-required': boolean;
    'aria-describedby': string;
  }

  interface Props extends FieldProps {
    /** It holds only other fields, so the title names a group. */
    isGroup?: boolean;
    /** The paths of the errors to show, where the fields inside show their own. */
    errorPaths?: string[];
    /** A stored value as the control shows it. */
    describe?: (value: unknown) => string;
    children?: Snippet<[Control]>;
    /** Other fields, which stand below the description. */
    inside?: Snippet;
  }

  const {
    field,
    onchange,
    actions,
    isGroup = false,
    errorPaths,
    describe = describeValue,
    children,
    inside
  }: Props = $props();

  const id = $props.id();
  const form = getForm();
  let frame: HTMLElement;

  const error = $derived(
    form
      .errorsWithin(field.path)
      .filter(([path]) => errorPaths?.includes(path) ?? true)
      .map(([, message]) => message)
      .join(' ')
  );
  const remarks = $derived(error ? [] : form.remarks.filter(({ path }) => path === field.path));
  // An item's description is that of its class, and would be repeated for each.
  const description = $derived(field.standard && descriptionOf(field.schema));
  const changed = $derived(isChanged(field, form.root));
  const standard = $derived(field.standard?.value);
  const shownStandard = $derived(
    typeof standard === 'object' && standard !== null ? 'default' : describe(standard)
  );
  // Elsewhere an empty input, a switch or a menu already stands for None.
  const offersNone = $derived(
    !errorPaths && !!field.schema.isNullable && !field.isRequired && standard !== null
  );

  function reset(): void {
    onchange(standard);
    // The button goes with the change, and the keyboard needs somewhere to go on from.
    (document.getElementById(id) ?? frame).focus();
  }
</script>

<div
  class="field"
  role={isGroup ? 'group' : undefined}
  aria-labelledby={isGroup ? `${id}-title` : undefined}
  data-path={field.path}
  tabindex="-1"
  bind:this={frame}
>
  <div class="heading" class:member={!field.standard}>
    <svelte:element
      this={isGroup ? 'span' : 'label'}
      id="{id}-title"
      for={isGroup ? undefined : id}
      class:changed
    >
      {field.title}
    </svelte:element>
    {#if changed}
      <button
        type="button"
        class="chip reset"
        aria-label={standard == null
          ? `Clear ${field.title}`
          : `Reset ${field.title} to ${shownStandard}`}
        title="Reset to {shownStandard}"
        onclick={reset}
      >
        <i class="bi bi-arrow-counterclockwise" aria-hidden="true"></i>
        <span class="text-truncate">{standard == null ? 'Clear' : shownStandard}</span>
      </button>
    {:else if field.isRequired && field.standard && !isGroup}
      <span class="muted small fw-normal">Required</span>
    {/if}
    {#if offersNone}
      <button
        type="button"
        class="chip"
        aria-label="None for {field.title}"
        aria-pressed={field.value === null}
        onclick={() => onchange(field.value === null ? standard : null)}
      >
        None
      </button>
    {/if}
    {@render actions?.()}
  </div>
  {@render children?.({
    id,
    'aria-invalid': !!error,
    'aria-required': field.isRequired,
    'aria-describedby': `${id}-notes`
  })}
  <div id="{id}-notes" hidden={!error && !description && remarks.length === 0}>
    {#each remarks as { severity, message } (message)}<p
        class="notice notice-{severity} mb-1"
        role="status"
      >
        {message}
      </p>{/each}
    {#if error}<p class="field-error" role="alert">{error}</p>{/if}
    {#if description}<Description text={description} title={field.title} />{/if}
  </div>
  {#if form.conceals(field.path)}
    <p class="notice notice-success m-0">
      “{form.query}” is in here, and appears once its part is switched on, added or chosen.
    </p>
  {/if}
  {@render inside?.()}
</div>

<style>
  .field {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: var(--space-1);
    outline: none;
  }
  .heading {
    display: flex;
    align-items: center;
    gap: var(--space-1);
    min-height: 22px;
    font-weight: 560;
  }
  .heading > :first-child {
    margin-right: auto;
    overflow-wrap: anywhere;
  }
  .member {
    color: var(--muted);
    font-size: var(--text-small);
  }
  .heading :global(.btn-icon) {
    width: 24px;
    height: 24px;
  }
  .changed::after {
    content: '';
    display: inline-block;
    width: 6px;
    height: 6px;
    margin: 0 0 2px 6px;
    border-radius: 50%;
    background: var(--accent);
  }
  .reset {
    max-width: 40%;
    border-color: transparent;
  }
</style>
