import { customizeValidator } from '@rjsf/validator-ajv8';
import type { ErrorObject } from 'ajv';
import Ajv2020 from 'ajv/dist/2020';
import { parseNumber } from '$lib/ui/parse-number';
import type { Schema } from './schema';

export interface Fault {
  message: string;
  /** Nothing was entered, as opposed to something wrong. */
  isMissing: boolean;
}

/** By dotted path, such as `sources.0.path`. The whole form is the empty path. */
export type Faults = Record<string, Fault>;

const validators = {
  draft7: customizeValidator(),
  draft2020: customizeValidator({ AjvClass: Ajv2020 })
};

function describe({ keyword, params, message, data, parentSchema }: ErrorObject): string {
  const parsed = typeof data === 'string' ? parseNumber(data) : 0;
  const wantsNumber = params.type === 'number' || params.type === 'integer';
  if (keyword === 'type' && wantsNumber)
    return typeof parsed === 'number' ? 'Type a whole number.' : parsed.problem;
  const messages: Record<string, string | undefined> = {
    minimum: `Use ${params.limit} or more.`,
    maximum: `Use ${params.limit} or less.`,
    exclusiveMinimum: `Use more than ${params.limit}.`,
    exclusiveMaximum: `Use less than ${params.limit}.`,
    minItems: `Add at least ${params.limit}.`,
    maxProperties: 'Give only one of these.',
    additionalProperties: `This task has no setting "${params.additionalProperty}".`,
    pattern: parentSchema?.['x-pattern-hint']
  };
  return messages[keyword] ?? `This ${message}.`;
}

/** `dialect` is the manifest's `args_schema_version`. */
export function validate(schema: Schema, dialect: string | null, values: unknown): Faults {
  const validator = dialect === 'pydantic_v1' ? validators.draft7 : validators.draft2020;
  const { errors = [], validationError } = validator.rawValidation<ErrorObject>(
    schema as object,
    values
  );
  const faults: Faults = {};
  if (validationError)
    faults[''] = {
      message: `The task's schema is faulty: ${validationError.message}`,
      isMissing: false
    };
  for (const error of errors) {
    const { keyword, instancePath, params, data } = error;
    const keys = instancePath
      .split('/')
      .slice(1)
      .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
    if (keyword === 'required') keys.push(params.missingProperty);
    const isMissing = keyword === 'required' || keyword === 'minProperties' || data === null;
    faults[keys.join('.')] ??= {
      message: isMissing ? 'This is required.' : describe(error),
      isMissing
    };
  }
  return faults;
}
