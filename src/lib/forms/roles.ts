import type { Resolved, Schema } from './schema';

/** What an argument stands for. It chooses the control, and the values that are offered. */
export type Role =
  | 'channel'
  | 'channel-name'
  | 'channel-index'
  | 'wavelength'
  | 'label'
  | 'table'
  | 'label-or-table'
  | 'level'
  | 'well'
  | 'folder'
  | 'file'
  | 'source'
  | 'color'
  | 'switch'
  | 'memory'
  | 'duration';

/** Community tasks give no hints, so their arguments are known by name. The first match wins. */
const BY_NAME: [RegExp, Role | undefined][] = [
  [/^level(_path)?$|_level$/, 'level'],
  [/(^|_)(dirs?|folder)$/, 'folder'],
  [/(^|_)(paths?|files?)$|^path_to_/, 'file'],
  [/^colou?r$/, 'color'],
  [/wavelength(_id|_omezarr)?$/, 'wavelength'],
  [/^channel_(label|name)s?$/, 'channel-name'],
  [/wells(_to_\w+)?$/, 'well'],
  [/(^|_)table(_names?)?$|^tables?_to_|_table_name$/, 'table'],
  [/(^|_)label_(names?|image|img)(_|$)|^masking_label$/, 'label']
];

const WAVELENGTH_MAPS = /^(dict_corr|illumination_profiles|profiles|constants)$/;
const MODE_ROLES = new Map<unknown, Role>([
  ['label', 'channel-name'],
  ['wavelength_id', 'wavelength'],
  ['index', 'channel-index']
]);

const hasChannelModes = (mode: Schema | undefined): boolean =>
  !!mode?.enum?.includes('wavelength_id');

/** It picks a channel. One that requires a wavelength id, or gives a colour, defines one instead. */
function choosesChannel({ properties = {}, required = [] }: Resolved): boolean {
  if (properties.identifier) return hasChannelModes(properties.mode);
  return (
    !!properties.label &&
    !!properties.wavelength_id &&
    !properties.color &&
    !required.includes('wavelength_id')
  );
}

/** `mode` is the value beside it that says how an identifier names its channel. */
export function roleOf(
  key: string,
  schema: Resolved,
  parent?: Schema,
  mode?: unknown
): Role | undefined {
  if (schema['x-widget']) return schema['x-widget'];
  if (choosesChannel(schema)) return 'channel';
  if (/^identifiers?$/.test(key))
    return hasChannelModes(parent?.properties?.mode)
      ? MODE_ROLES.get(mode ?? 'label')
      : 'label-or-table';
  const named = BY_NAME.find(([pattern]) => pattern.test(key.toLowerCase()))?.[1];
  if (named) return named;
  return /^(absolute |full )?path to/i.test(schema.description ?? '') ? 'file' : undefined;
}

/** What the keys of the map called `key` stand for. */
export function keyRoleOf(key: string): Role | undefined {
  return WAVELENGTH_MAPS.test(key) ? 'wavelength' : undefined;
}

const RARELY_CHANGED =
  /advanced|^overwrite|^verbose$|^runtime_settings$|_(options|backend)$|chunk|^num_workers$/;

export function isAdvanced(key: string, schema: Schema): boolean {
  return schema['x-advanced'] ?? RARELY_CHANGED.test(key);
}
