import { customizeValidator } from '@rjsf/validator-ajv8';
import type { ErrorObject, Options } from 'ajv';
import Ajv2020 from 'ajv/dist/2020';
import { choicesIn } from './channel-choice';
import { fieldsIn, rootField, type Field } from './fields';
import { branchesOf, isValues, keysOf, nullableInner, type Schema } from './schema';
import { nameIn, unfinishedIn } from './unfinished';
import { describeValue } from './wording';

export interface Fault {
  message: string;
  /** Nothing was entered, as opposed to something wrong. */
  isMissing: boolean;
  /** It is the key of a map's entry that is wrong. */
  isAboutName?: boolean;
}

/** By dotted path, such as `sources.0.path`. The whole form is the empty path. */
export type Faults = Record<string, Fault>;

/** Python allows escapes that Unicode mode refuses. A pattern that JavaScript cannot read is left to the task. */
function lenientRegExp(pattern: string): RegExp {
  for (const flags of ['u', '']) {
    try {
      return new RegExp(pattern, flags);
    } catch {
      continue;
    }
  }
  return /(?:)/;
}

// Compiling the meta-schema and optimising would cost more than drawing the largest form.
const ajvOptionsOverrides: Options = {
  meta: false,
  validateSchema: false,
  inlineRefs: false,
  code: { optimize: false, regExp: Object.assign(lenientRegExp, { code: 'lenientRegExp' }) }
};

const validators = {
  draft7: customizeValidator({ ajvOptionsOverrides }),
  draft2020: customizeValidator({ ajvOptionsOverrides, AjvClass: Ajv2020 })
};

const DATA_KEYWORDS = ['default', 'const', 'enum'];
const MAP_KEYWORDS = ['properties', '$defs', 'definitions'];

const mapValues = (object: object, change: (value: unknown, key: string) => unknown): Schema =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

/** The same rules, with each choice made a condition, so that errors come only from the chosen kind. */
function withConditions(node: unknown, root: Schema): unknown {
  const rewrite = (part: unknown): unknown => withConditions(part, root);
  if (Array.isArray(node)) return node.map(rewrite);
  if (!isValues(node)) return node;
  const { $id, $schema, ...written } = node;
  const rewritten = mapValues(written, (value, keyword) => {
    if (DATA_KEYWORDS.includes(keyword)) return value;
    return MAP_KEYWORDS.includes(keyword) && isValues(value)
      ? mapValues(value, rewrite)
      : rewrite(value);
  });
  const { anyOf, oneOf, discriminator, allOf = [], ...rest } = rewritten;
  const inner = nullableInner(rewritten);
  if (inner) return { ...rest, allOf: [...allOf, { if: { type: 'null' }, else: inner }] };
  const branches = branchesOf(node, root);
  if (!branches || !discriminator) return rewritten;
  const tagged = (tags: unknown[]): Schema => ({
    type: 'object',
    required: [discriminator.propertyName],
    properties: { [discriminator.propertyName]: { enum: tags } }
  });
  const conditions = branches.map(({ tag, source }) => ({
    if: tagged([tag]),
    then: rewrite(source)
  }));
  return { ...rest, allOf: [...allOf, tagged(branches.map(({ tag }) => tag)), ...conditions] };
}

const KINDS: Record<string, string> = {
  integer: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'on or off',
  array: 'a list',
  object: 'a group of settings'
};

function describe({ keyword, params, message, data, parentSchema }: ErrorObject): string {
  if (keyword === 'type') {
    if (params.type === 'integer' && typeof data === 'number') return 'Type a whole number.';
    const given =
      typeof data === 'string' ? `the text ${describeValue(data)}` : describeValue(data);
    return `This must be ${KINDS[params.type] ?? params.type}, not ${given}.`;
  }
  const messages: Record<string, string | undefined> = {
    minimum: `Use ${params.limit} or more.`,
    maximum: `Use ${params.limit} or less.`,
    exclusiveMinimum: `Use more than ${params.limit}.`,
    exclusiveMaximum: `Use less than ${params.limit}.`,
    minItems: `Add at least ${params.limit}.`,
    maxItems: `Keep at most ${params.limit}.`,
    maxLength: `Use at most ${params.limit} characters.`,
    maxProperties: params.limit === 1 ? 'Give only one of these.' : undefined,
    enum: `${describeValue(data)} is not one of the choices.`,
    const: `This must be ${describeValue(params.allowedValue)}.`,
    additionalProperties: 'This task has no such setting. Remove it.',
    pattern: parentSchema?.['x-pattern-hint'] ?? describePattern(params.pattern)
  };
  return messages[keyword] ?? `This ${message}.`;
}

function describePattern(pattern = ''): string | undefined {
  const needed = /^\^\.\*((?:\w|\\\W)+)\.\*\$$/.exec(pattern)?.[1];
  return needed && `This must contain ${needed.replace(/\\(.)/g, '$1')}.`;
}

/** What a schema cannot say. */
function ownFault({ schema, role, value, isRequired, entryKey }: Field): Fault | undefined {
  if (entryKey !== undefined && (entryKey === '' || nameIn(entryKey) !== entryKey))
    return { message: 'Give this entry a name of its own.', isMissing: false, isAboutName: true };
  // Both ways to name a channel are optional, yet the task needs one of them.
  if (
    role === 'channel' &&
    isRequired &&
    !schema.properties?.identifier &&
    isValues(value) &&
    choicesIn(schema, value).length === 0
  )
    return { message: 'This is required.', isMissing: true };
  const problem = unfinishedIn(value)?.problem;
  return problem ? { message: problem, isMissing: false } : undefined;
}

const compiled = new WeakMap<Schema, object>();

/** `dialect` is the manifest's `args_schema_version`. The schema must have passed `refusalOf`. */
export function validate(schema: Schema, dialect: string | null, values: unknown): Faults {
  const fields = new Map(
    Array.from(fieldsIn(rootField(schema, values), schema), (field) => [field.path, field])
  );
  const faults: Faults = Object.create(null);
  for (const [path, field] of fields) {
    const fault = ownFault(field);
    if (fault) faults[path] = fault;
  }

  if (!compiled.has(schema)) compiled.set(schema, withConditions(schema, schema) as object);
  const validator = dialect === 'pydantic_v1' ? validators.draft7 : validators.draft2020;
  const { errors = [], validationError } = validator.rawValidation<ErrorObject>(
    compiled.get(schema) as object,
    values
  );
  if (validationError)
    faults[''] = {
      message: `The task's schema is faulty: ${validationError.message}`,
      isMissing: false
    };
  for (const error of errors) {
    const { keyword, instancePath, params, data, propertyName } = error;
    if (keyword === 'if' || keyword === 'propertyNames') continue;
    const key = params.missingProperty ?? params.additionalProperty ?? propertyName;
    const path = [...keysOf(instancePath), ...(key === undefined ? [] : [key])].join('.');
    const isOptional = fields.get(path)?.isRequired === false;
    // The pydantic dialects leave out that an optional argument takes None.
    if (data === null && isOptional && dialect?.startsWith('pydantic')) continue;
    const isMissing =
      keyword === 'required' || keyword === 'minProperties' || (data === null && !isOptional);
    faults[path] ??= { message: isMissing ? 'This is required.' : describe(error), isMissing };
  }
  return faults;
}
