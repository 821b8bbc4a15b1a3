<!-- @component One field, in the widget that suits it. -->
<script lang="ts">
  import { getForm, type FieldProps } from './context';
  import { areAlike } from './fields';
  import { steady } from './steady';
  import { widgetFor } from './widgets';
  import JsonField from './widgets/JsonField.svelte';

  const { field: given, onchange, actions }: FieldProps = $props();

  const form = getForm();
  // A keystroke makes all its siblings anew. Keeping the old object spares everything inside them.
  const keep = steady(areAlike);
  const field = $derived(keep(given));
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
