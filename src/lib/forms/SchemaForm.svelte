<!-- @component A form generated from a JSON Schema. It holds no values: `onchange` gets them whole. -->
<script lang="ts">
  import { setForm, type Suggestions } from './context';
  import Properties from './Properties.svelte';
  import type { Schema, Values } from './schema';
  import type { Faults } from './validation';

  interface Props {
    schema: Schema;
    values: Values;
    faults: Faults;
    /** Empty required fields are not marked as errors until this is set, as after pressing Run. */
    marksMissing: boolean;
    suggestions: Suggestions;
    onchange: (values: Values) => void;
  }

  const { schema, values, faults, marksMissing, suggestions, onchange }: Props = $props();

  const form = setForm({
    get root() {
      return schema;
    },
    get suggestions() {
      return suggestions;
    },
    errorAt(path) {
      const fault = faults[path];
      return fault && (marksMissing || !fault.isMissing) ? fault.message : undefined;
    }
  });
</script>

{#if form.errorAt('')}<p class="field-error" role="alert">{form.errorAt('')}</p>{/if}
<Properties {schema} path="" value={values} {onchange} />
