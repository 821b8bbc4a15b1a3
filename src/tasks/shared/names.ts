import { z } from 'zod';

/** The name of an output. It becomes a folder, so it must be one on every system. */
export const outputName = z
  .string()
  .max(100)
  .regex(
    /^[^\s./\\:*?"<>|]([^/\\:*?"<>|\n\r\t]*[^\s./\\:*?"<>|])?$/,
    'A name cannot hold / \\ : * ? " < > or |, nor start or end with a dot or a space'
  )
  .meta({
    'x-pattern-hint': 'Leave out / \\ : * ? " < > and |, and dots or spaces at either end.'
  });

export const labelName = (usual: string): z.ZodDefault<typeof outputName> =>
  outputName.default(usual).meta({
    title: 'Label name',
    description: 'What later steps and the viewer call these objects.'
  });

export const inputLabel = (usual: string, description: string): z.ZodDefault<z.ZodString> =>
  z.string().min(1).default(usual).meta({ title: 'Objects', description, 'x-widget': 'label' });

/** Of an object in a plane, or in a stack. */
export const SIZE_UNIT = 'µm² or µm³';

export const overwrite = z.boolean().default(true).meta({
  title: 'Replace earlier results',
  description: 'When this is off, the step stops instead of replacing an output of the same name.',
  'x-advanced': true
});

export function refuseToReplace(kind: string, name: string, location: string): never {
  throw new Error(
    `${location} already has the ${kind} "${name}". Choose another name, or switch on "Replace earlier results" (overwrite).`
  );
}

export const outputFolder = z
  .string()
  .trim()
  .min(1)
  .optional()
  .meta({ title: 'Output folder', 'x-widget': 'folder' });
