import { quote } from 'shlex';
import { z } from 'zod';
import { RESERVED_ARGUMENTS } from '$lib/contract/manifest';
import type { TaskCreate } from '$lib/contract/packages';
import type { Schema } from '$lib/forms/schema';
import { parseXml } from '$lib/text/xml';

// OME's AnalysisModule schema of 2008, as tasks.

export interface ModuleTask {
  task: Omit<TaskCreate, 'version'>;
  hasInstructions: boolean;
}

export const INSTRUCTIONS_NOTE =
  'ExecutionInstructions are not interpreted. The program is started with --args-json and --out-json, so one that was written for OME needs a wrapper.';

const LISTS = ['AnalysisModule', 'FormalInput', 'FormalOutput', 'Entry'];
const COUNTS = { '!': 'exactly one', '?': 'at most one', '+': 'one or more', '*': 'any number' };

/** An element with no attributes is read as text. */
const element = <Shape extends z.ZodRawShape>(
  shape: Shape
): z.ZodType<z.output<z.ZodObject<Shape>>> =>
  z.preprocess((node) => (typeof node === 'string' ? {} : node), z.object(shape));

const description = z
  .union([z.string(), z.object({ text: z.string().default('') }).transform(({ text }) => text)])
  .transform((text) => text.replace(/\s+/g, ' ').trim())
  .optional();

const required = z.string('is missing').trim().min(1, 'is empty');
const formal = {
  Name: required,
  Count: z.enum(['!', '?', '+', '*'], 'must be one of ! ? + and *').default('+'),
  SemanticTypeName: z.string().optional(),
  Description: description
};

const input = element({
  ...formal,
  LookupTable: element({
    Entry: z.array(
      element({ Value: z.string('is missing'), Label: z.string().optional() }),
      'is missing'
    ),
    Description: description
  }).optional()
});

const analysisModule = element({
  ID: z.string().optional(),
  ModuleName: z.string().optional(),
  ProgramID: required,
  Category: z.string().optional(),
  Description: description,
  ExecutionInstructions: z.unknown().optional(),
  Declaration: element({
    FormalInput: z.array(input).default([]),
    FormalOutput: z.array(element(formal)).default([])
  }).optional()
});

const library = element({
  AnalysisModule: z.array(analysisModule, 'is missing'),
  Category: z.preprocess(
    (found) => [found ?? []].flat(),
    z.array(element({ Path: required, Description: description }))
  )
});

/** The library says nothing of an input's form but its name, so values are text. */
function propertyOf({
  Name,
  Count,
  SemanticTypeName,
  Description,
  LookupTable
}: z.infer<typeof input>): Schema {
  const entries = [
    ...new Map(LookupTable?.Entry.map(({ Value, Label }) => [Value, Label || Value]))
  ];
  const one: Schema = LookupTable
    ? {
        type: 'string',
        enum: entries.map(([value]) => value),
        'x-labels': entries.map(([, label]) => label)
      }
    : { type: 'string' };
  const notes = [
    Description,
    LookupTable?.Description,
    SemanticTypeName && `OME type: ${SemanticTypeName}.`
  ];
  const about = { title: Name, description: notes.filter(Boolean).join(' ') };
  if (Count === '!' || Count === '?') return { ...about, ...one };
  return { ...about, type: 'array', items: one, minItems: Count === '+' ? 1 : 0 };
}

/** The file's text must not turn into Markdown. */
const plain = (text: string | undefined): string =>
  text?.replace(/[\\`*_[\]<>#|~&]/g, '\\$&') ?? '';

function taskOf(
  module: z.infer<typeof analysisModule>,
  categories: z.infer<typeof library>['Category']
): ModuleTask {
  const name = module.ModuleName?.trim() || module.ID || module.ProgramID;
  const { FormalInput: inputs = [], FormalOutput: outputs = [] } = module.Declaration ?? {};
  const names = inputs.map(({ Name }) => Name);
  const taken = names.find(
    (each, index) => names.indexOf(each) < index || RESERVED_ARGUMENTS.includes(each)
  );
  if (taken)
    throw new Error(`The module "${name}" cannot have another input called "${taken}". Rename it.`);

  const path =
    module.Category?.split('.')
      .map((part) => part.trim())
      .filter(Boolean) ?? [];
  const category = categories.find(({ Path }) => Path === module.Category)?.Description;
  const hasInstructions = module.ExecutionInstructions !== undefined;
  const listed = outputs.map(
    ({ Name, Count, SemanticTypeName, Description }) =>
      `- **${plain(Name)}** (${[plain(SemanticTypeName), COUNTS[Count]].filter(Boolean).join(', ')}) ${plain(Description)}`
  );
  const docs = [
    plain(module.Description),
    listed.length > 0 && `### Outputs\n${listed.join('\n')}`,
    category && `### ${plain(path.join(' › '))}\n${plain(category)}`,
    hasInstructions && `### Not carried over\n${INSTRUCTIONS_NOTE}`
  ];
  const task = {
    name,
    type: 'parallel' as const,
    command_parallel: quote(module.ProgramID),
    category: path.at(-1),
    tags: [...new Set(['OME', ...path])],
    docs_info: docs.filter(Boolean).join('\n\n') || null,
    args_schema_version: 'fractal_schema_v1',
    args_schema_parallel: {
      type: 'object',
      additionalProperties: false,
      properties: {
        zarr_url: { type: 'string' },
        ...Object.fromEntries(inputs.map((each) => [each.Name, propertyOf(each)]))
      },
      required: [
        'zarr_url',
        ...inputs.filter(({ Count }) => Count === '!' || Count === '+').map(({ Name }) => Name)
      ]
    }
  };
  return { task, hasInstructions };
}

/** The library may be the whole file, or lie inside an OME document. */
export function readModuleLibrary(bytes: Uint8Array, fileName: string): ModuleTask[] {
  const root = parseXml(bytes, fileName, LISTS, 'Export it again.') as Record<
    string,
    Record<string, unknown> | undefined
  >;
  const found = root.AnalysisModuleLibrary ?? root.OME?.AnalysisModuleLibrary;
  if (found === undefined)
    throw new Error(
      `${fileName} holds no AnalysisModuleLibrary. Choose an OME file that describes analysis modules.`
    );
  const { data, error } = library.safeParse(found);
  if (error) {
    const [{ path, message }] = error.issues;
    const place = path
      .map((part) => (typeof part === 'number' ? ` ${part + 1}` : `, ${String(part)}`))
      .join('');
    throw new Error(`In ${fileName}${place} ${message}.`);
  }
  return data.AnalysisModule.map((module) => taskOf(module, data.Category));
}
