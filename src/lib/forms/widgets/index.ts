import type { Component } from 'svelte';
import { choicesIn } from '../channel-choice';
import type { FieldProps } from '../context';
import type { Field } from '../fields';
import { branchesOf, isValues, placesOf, type Schema } from '../schema';
import AmountField from './AmountField.svelte';
import AnyField from './AnyField.svelte';
import ChannelField from './ChannelField.svelte';
import ChoiceField from './ChoiceField.svelte';
import ColorField from './ColorField.svelte';
import JsonField from './JsonField.svelte';
import ListField from './ListField.svelte';
import NumberField from './NumberField.svelte';
import ObjectField from './ObjectField.svelte';
import PathField from './PathField.svelte';
import SourceField from './SourceField.svelte';
import SwitchField from './SwitchField.svelte';
import TextField from './TextField.svelte';
import TupleField from './TupleField.svelte';
import UnionField from './UnionField.svelte';

/** The first match wins. A part that has no widget, or a value that its widget would hide, is edited as JSON. */
export function widgetFor({ schema, role, value }: Field, root: Schema): Component<FieldProps> {
  const { type } = schema;
  const places = placesOf(schema);
  const isObject = value == null || isValues(value);
  const isList =
    value == null || (Array.isArray(value) && value.length === (places ?? value).length);
  const isPlain = value === null || typeof value !== 'object';
  const isTwoWay =
    !schema.isNullable &&
    (typeof schema.default === 'boolean' || role === 'switch') &&
    (value === undefined || typeof value === 'boolean');

  if (schema.enum || schema.const !== undefined) return isPlain ? ChoiceField : JsonField;
  if (schema.oneOf || schema.anyOf)
    return isObject && branchesOf(schema, root) ? UnionField : JsonField;
  if (isObject && role === 'channel' && choicesIn(schema, value).length < 2) return ChannelField;
  if (isObject && role === 'source' && schema.properties?.path) return SourceField;
  if (isObject && (type === 'object' || schema.properties)) return ObjectField;
  if (isList && type === 'array') return places ? TupleField : ListField;
  if (!type) return AnyField;
  if (!isPlain) return JsonField;
  if (role === 'memory' || role === 'duration') return AmountField;
  if (type === 'boolean') return isTwoWay ? SwitchField : ChoiceField;
  if (type === 'number' || type === 'integer') return NumberField;
  if (type !== 'string') return JsonField;
  if (role === 'folder' || role === 'file') return PathField;
  return role === 'color' ? ColorField : TextField;
}
