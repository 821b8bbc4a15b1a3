<!-- @component One field, in the widget that suits it. -->
<script lang="ts">
  import { getForm, type FieldProps } from './context';
  import { areAlike, type Field } from './fields';
  import { widgetFor } from './widgets';
  import JsonField from './widgets/JsonField.svelte';

  const { field: given, onchange, actions }: FieldProps = $props();

  const form = getForm();
  // A keystroke makes all its siblings anew. Keeping the old object spares everything inside them.
  let last: Field | undefined;
  const field = $derived((last = last && areAlike(last, given) ? last : given));
  /** A misfit is mended as JSON, and that editor must not vanish under the cursor. */
  let isEditingJson = $state(false);
  const Widget = $derived(isEditingJson ? JsonField : widgetFor(field, form.root));
</script>

<div
  onfocusin={() => (isEditingJson = Widget === JsonField)}
  onfocusout={() => setTimeout(() => (isEditingJson = false))}
>
  <Widget {field} {onchange} {actions} />
</div>
