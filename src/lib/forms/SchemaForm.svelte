<!-- @component A form generated from a JSON Schema. It holds no values: `onchange` gets them whole. -->
<script lang="ts">
  import isEqual from 'fast-deep-equal';
  import SearchInput from '$lib/ui/SearchInput.svelte';
  import { setForm, type Remark } from './context';
  import { fieldsIn, isWithin, rootField } from './fields';
  import { NOTHING_KNOWN, type Known } from './offers';
  import Properties from './Properties.svelte';
  import type { Schema, Values } from './schema';
  import { holdsMatch, mentions, settingsIn } from './search';
  import { steady } from './steady';
  import type { Faults } from './validation';

  interface Props {
    /** It must have passed `refusalOf`. */
    schema: Schema;
    values: Values;
    faults: Faults;
    /** Empty required fields are not marked as errors until this is set, as after pressing Run. */
    marksMissing?: boolean;
    known?: Known;
    remarks?: Remark[];
    reserved?: string[];
    onchange: (values: Values) => void;
  }

  const {
    schema,
    values,
    faults,
    marksMissing = true,
    known = NOTHING_KNOWN,
    remarks: given = [],
    reserved = [],
    onchange
  }: Props = $props();

  const LONG_FORM = 12;

  let typed = $state('');
  const query = $derived(typed.trim());
  const root = $derived(rootField(schema, values));
  const fields = $derived([...fieldsIn(root, schema)]);
  const found = $derived(
    query ? fields.filter((field) => mentions(query, field.key, field.schema)) : []
  );
  // The innermost fields that hold a match, where it is not on screen.
  const concealing = $derived.by(() => {
    const holders = query ? fields.filter((field) => holdsMatch(query, field.schema, schema)) : [];
    return holders.filter(
      (holder) =>
        ![...holders, ...found].some(
          (other) => other !== holder && isWithin(other.path, holder.path)
        ) && !found.includes(holder)
    );
  });
  // A fault whose own field is not on screen goes to the nearest one that is.
  const placed = $derived(
    Object.entries(faults)
      .filter(([, { isMissing, isAboutName }]) => !isAboutName && (marksMissing || !isMissing))
      .map(([path, { message }]): [string, string] => {
        const place =
          fields.findLast((field) => field.path && isWithin(path, field.path))?.path ?? '';
        return [place, place === '' && path ? `${path}: ${message}` : message];
      })
  );

  // Most keystrokes change no error, and then no field needs to look again.
  const keep = steady<typeof placed>(isEqual);
  const errors = $derived(keep(placed));

  // A source says for itself what is wrong with it.
  const keepRemarks = steady<Remark[]>(isEqual);
  const remarks = $derived(
    keepRemarks(
      given.filter(
        ({ path }) => !fields.some((field) => field.role === 'source' && isWithin(path, field.path))
      )
    )
  );

  setForm({
    get remarks() {
      return remarks;
    },
    get root() {
      return schema;
    },
    get known() {
      return known;
    },
    get query() {
      return query;
    },
    get reserved() {
      return reserved;
    },
    errorsWithin: (parent) => errors.filter(([path]) => isWithin(path, parent)),
    conceals: (path) => concealing.some((field) => field.path === path),
    isFound: (path) => !query || found.some((field) => isWithin(path, field.path))
  });
</script>

{#if settingsIn(schema, schema).length > LONG_FORM}
  <SearchInput label="Search the settings" bind:value={typed} />
{/if}
{#each errors.filter(([path]) => path === '') as [, message], index (index)}
  <p class="field-error" role="alert">{message}</p>
{/each}
{#if query && !holdsMatch(query, schema, schema)}
  <p class="muted m-0" role="status">No setting mentions “{query}”. Try another word.</p>
{/if}
<Properties field={root} onchange={(next) => onchange(next as Values)} />
