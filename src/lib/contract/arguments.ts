import { z } from 'zod';
import { jsonObject, PHASES, phasesOf, RESERVED_ARGUMENTS, type Phase } from './manifest';
import type { Task } from './replies';

type Values = z.infer<typeof jsonObject>;

/** A step's arguments as a request, and Fractal's arguments file, name them. */
export type Arguments = Record<`args_${Phase}`, Values | null>;

const argumentsFile = z.object({
  args_non_parallel: jsonObject.nullish(),
  args_parallel: jsonObject.nullish()
});

/** Takes Fractal's export, or the plain arguments that a task's command is given. */
export function readArgumentsFile(json: unknown, fileName: string, task: Task): Partial<Arguments> {
  const plain = jsonObject.safeParse(json).data;
  if (plain && ('task_list' in plain || templateFileLike(plain)))
    throw new Error(`${fileName} holds a whole workflow. Import it on the project's page.`);
  const isExport = plain && PHASES.some((phase) => `args_${phase}` in plain);
  const found = isExport
    ? argumentsFile.safeParse(plain).data
    : plain && { args_non_parallel: plain };
  if (!found)
    throw new Error(`${fileName} does not hold the settings of a step, which are a JSON object.`);
  const declared = PHASES.flatMap((phase) =>
    Object.keys(task[`args_schema_${phase}`]?.properties ?? {})
  );
  if (!isExport && declared.length > 0 && !declared.some((key) => Object.hasOwn(plain ?? {}, key)))
    throw new Error(
      `${fileName} holds none of the settings of "${task.name}". Check that it is the right file.`
    );
  return found;
}

const templateFileLike = ({ data }: Values): boolean =>
  'task_list' in (jsonObject.safeParse(data).data ?? {});

/**
 * Arguments that were written for another task or version, each in the phase that takes it. One that
 * no phase takes is kept, so that the form shows it. Only the reserved ones are left out.
 */
export function fitArguments(given: Partial<Arguments>, task: Task): Arguments {
  const phases = phasesOf(task.type);
  const takes = (phase: Phase, key: string): boolean =>
    Object.hasOwn(task[`args_schema_${phase}`]?.properties ?? {}, key);
  const fitted: Arguments = { args_non_parallel: null, args_parallel: null };
  for (const from of PHASES) {
    const preferred = phases.includes(from) ? [from, ...phases] : phases;
    for (const [key, value] of Object.entries(given[`args_${from}`] ?? {})) {
      if (RESERVED_ARGUMENTS.includes(key)) continue;
      const to = `args_${preferred.find((phase) => takes(phase, key)) ?? preferred[0]}` as const;
      fitted[to] = { ...fitted[to], [key]: value };
    }
  }
  return fitted;
}
