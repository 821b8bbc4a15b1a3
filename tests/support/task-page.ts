import { format, resolveConfig } from 'prettier';
import { RESERVED_ARGUMENTS } from '../../src/lib/contract/manifest';
import { describeTypes } from '../../src/lib/contract/type-flow';

const code = (text) => `\`${text}\``;
const table = (rows) =>
  [['Argument', 'In the form', 'Takes', 'Default', 'Meaning'], Array(5).fill('-'), ...rows]
    .map((row) => `| ${row.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');

function rangeOf({ minimum, exclusiveMinimum, maximum }) {
  const least =
    exclusiveMinimum === undefined
      ? minimum > -1e15 && ` from ${minimum}`
      : ` above ${exclusiveMinimum}`;
  return (least || '') + (maximum < 1e15 ? ` to ${maximum}` : '');
}

/** An object is spelt out on one line unless its members have more to say. */
const hasRows = (schema) =>
  !!schema.oneOf || Object.values(schema.properties ?? {}).some((member) => member.description);

function kindOf(schema) {
  if (schema['x-widget'] === 'channel') return 'channel';
  if (schema.enum) return schema.enum.map(code).join(', ');
  if (schema.items) return `list, each ${kindOf(schema.items)}`;
  if (hasRows(schema)) return 'as below';
  if (schema.properties) return code(`{${Object.keys(schema.properties).join(', ')}}`);
  const word = {
    string: 'text',
    boolean: 'true or false',
    integer: 'whole number',
    number: 'number'
  }[schema.type];
  return word + rangeOf(schema) + (schema['x-unit'] ? ` (${schema['x-unit']})` : '');
}

function rowsOf(parent, root, prefix = '') {
  if (parent.oneOf) {
    // A member that several kinds have stands once, with their names.
    const kinds = parent.oneOf.map(({ $ref }) => root.$defs[$ref.split('/').at(-1)]);
    const owners = new Map();
    for (const {
      properties: { type, ...properties },
      required
    } of kinds)
      for (const row of rowsOf({ properties, required }, root, prefix).map((each) =>
        JSON.stringify(each)
      ))
        owners.set(row, [...(owners.get(row) ?? []), code(type.const)]);
    const choices = kinds.map(({ properties }) => code(properties.type.const)).join(', ');
    return [
      [code(`${prefix}type`), '', choices, 'required', ''],
      ...[...owners].map(([text, names]) => {
        const row = JSON.parse(text);
        return names.length === kinds.length
          ? row
          : row.with(4, `For ${names.join(', ')}. ${row[4]}`);
      })
    ];
  }
  return Object.entries(parent.properties).flatMap(([key, schema]) => {
    if (RESERVED_ARGUMENTS.includes(key)) return [];
    const inner = schema.items ?? schema;
    const isPlain =
      schema.default !== undefined && !['[]', '{}'].includes(JSON.stringify(schema.default));
    const standard = isPlain
      ? code(JSON.stringify(schema.default))
      : parent.required?.includes(key)
        ? 'required'
        : '';
    return [
      [code(prefix + key), schema.title ?? '', kindOf(schema), standard, schema.description ?? ''],
      ...(hasRows(inner) ? rowsOf(inner, root, `${prefix}${key}${schema.items ? '[]' : ''}.`) : [])
    ];
  });
}

/** The text of docs/tasks.md. */
export async function taskPageOf({ task_list }) {
  const tasks = task_list.map((task) => {
    const phase = task.args_schema_non_parallel ? 'non_parallel' : 'parallel';
    const schema = task[`args_schema_${phase}`];
    return { ...task, phase, rows: rowsOf(schema, schema) };
  });
  const all = tasks.flatMap(({ rows }) => rows);
  const isShared = (row) => all.filter((other) => String(other) === String(row)).length > 4;
  const shared = [...new Map(all.filter(isShared).map((row) => [String(row), row])).values()];

  const sections = tasks.flatMap(({ name, docs_info, input_types, output_types, phase, rows }) => {
    const also = rows.filter(isShared).map(([key]) => key);
    const facts = [
      describeTypes(input_types) && `It works on images that are ${describeTypes(input_types)}.`,
      describeTypes(output_types) && `Its images are ${describeTypes(output_types)}.`,
      `Its arguments go in ${code(`args_${phase}`)}${also.length > 0 ? `, with the shared ${also.join(', ')}` : ''}.`
    ];
    return [
      `## ${name}`,
      docs_info,
      facts.filter(Boolean).join(' '),
      table(rows.filter((row) => !isShared(row)))
    ];
  });
  const page = [
    "<!-- Made from the tasks' declarations by `npm run docs`. -->",
    '# Tasks',
    'The built-in package is named `platework`, and its manifest is built into `dist/tasks`. [Methods](methods.md) says how each task works.',
    'A **channel** is exactly one of `{"label": "DAPI"}`, `{"wavelength_id": "A01_C01"}` and `{"index": 0}`. A null argument counts as not set. Lengths and sizes are in pixels if the image has no unit.',
    '## Shared arguments',
    table(shared),
    ...sections
  ];
  return format(page.join('\n\n'), {
    ...(await resolveConfig('docs/tasks.md')),
    parser: 'markdown'
  });
}
