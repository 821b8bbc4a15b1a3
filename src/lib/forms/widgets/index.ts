import type { Component } from 'svelte';
import type { FieldProps } from '../context';
import { itemsOf, type Schema } from '../schema';
import ChannelField from './ChannelField.svelte';
import ChoiceField from './ChoiceField.svelte';
import ColorField from './ColorField.svelte';
import FolderField from './FolderField.svelte';
import JsonField from './JsonField.svelte';
import ListField from './ListField.svelte';
import NumberField from './NumberField.svelte';
import ObjectField from './ObjectField.svelte';
import SwitchField from './SwitchField.svelte';
import TextField from './TextField.svelte';

/** The first match wins. Whatever has no widget is edited as JSON. */
export function widgetFor(schema: Schema): Component<FieldProps> {
  const { type, 'x-widget': hint } = schema;
  if (hint === 'channel') return ChannelField;
  if (hint === 'color') return ColorField;
  if (hint === 'folder') return FolderField;
  if (schema.enum) return ChoiceField;
  if (schema.properties) return ObjectField;
  if (type === 'array' && itemsOf(schema)) return ListField;
  if (type === 'boolean') return SwitchField;
  if (type === 'number' || type === 'integer') return NumberField;
  if (type === 'string') return TextField;
  return JsonField;
}
