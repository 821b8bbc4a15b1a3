import { z } from 'zod';
import type { TypeFilters } from '$lib/contract/images';
import type { Phase, TaskType } from '$lib/contract/manifest';
import type { ImageUpdate } from '$lib/contract/task-protocol';
import { parseArguments } from './arguments';

export interface Log {
  info(message: string): void;
  warn(message: string): void;
}

interface Description {
  name: string;
  category: string;
  tags: string[];
  docs: string;
  inputTypes?: TypeFilters;
  outputTypes?: TypeFilters;
  /** What later steps' forms offer. Of several names, the first whose `{argument}` is set counts. */
  creates?: { kind: 'label' | 'table'; names: string[] }[];
}

export interface Task extends Description {
  type: TaskType;
  phases: Partial<Record<Phase, z.ZodObject>>;
  /** Runs one unit on the contents of an arguments file, and gives the contents of its output file. */
  runUnit(input: unknown, log: Log): Promise<object | null>;
}

const zarrUrl = z.string().meta({ description: 'The image to work on.' });
const zarrDir = z.string().meta({ description: 'The folder for new images.' });

type Arguments<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

const asOutput = (update: ImageUpdate | undefined): object | null =>
  update ? { image_list_updates: [update] } : null;

/** A task that runs once for each image. It returns the image that it made, if any. */
export function parallelTask<Shape extends z.ZodRawShape>(
  declaration: Description & {
    args: Shape;
    run(url: string, args: Arguments<Shape>, log: Log): Promise<ImageUpdate | undefined>;
  }
): Task {
  const { args, run, ...description } = declaration;
  const schema = z.strictObject({ zarr_url: zarrUrl, ...args });
  return {
    ...description,
    type: 'parallel',
    phases: { parallel: schema },
    async runUnit(input, log) {
      const parsed = parseArguments(schema, input) as Arguments<Shape> & { zarr_url: string };
      return asOutput(await run(parsed.zarr_url.replace(/\/+$/, ''), parsed, log));
    }
  };
}

/** A task that first plans the images to make, then makes each one in a unit of its own. */
export function converterTask<Shape extends z.ZodRawShape, Plan>(
  declaration: Description & {
    args: Shape;
    imagePlan: z.ZodType<Plan>;
    plan(dir: string, args: Arguments<Shape>, log: Log): Promise<{ url: string; plan: Plan }[]>;
    run(url: string, plan: Plan, log: Log): Promise<ImageUpdate>;
  }
): Task {
  const { args, imagePlan, plan, run, ...description } = declaration;
  const planning = z.strictObject({ zarr_dir: zarrDir, ...args });
  const running = z.strictObject({ zarr_url: zarrUrl, init_args: imagePlan });
  return {
    ...description,
    type: 'converter_compound',
    phases: { non_parallel: planning, parallel: running },
    async runUnit(input, log) {
      if (input && typeof input === 'object' && 'init_args' in input) {
        const { zarr_url, init_args } = parseArguments(running, input);
        return asOutput(await run(zarr_url, init_args, log));
      }
      const parsed = parseArguments(planning, input) as Arguments<Shape> & { zarr_dir: string };
      const images = await plan(parsed.zarr_dir, parsed, log);
      return {
        parallelization_list: images.map((image) => ({
          zarr_url: image.url,
          init_args: image.plan
        }))
      };
    }
  };
}
