import { z } from 'zod';
import type { TypeFilters } from '$lib/contract/images';
import type { Phase, TaskType } from '$lib/contract/manifest';
import type { ImageUpdate } from '$lib/contract/task-protocol';
import { resolveLocation } from '$lib/disk/locations';
import { parseArguments } from './arguments';

export interface Log {
  info(message: string): void;
  warn(message: string): void;
  /** Says which share of the unit is done. Wait for it, since that is when a request to stop is heard. */
  progress(share: number): Promise<void>;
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
const zarrUrls = z.array(z.string()).meta({ description: 'The images to work on.' });
const zarrDir = z.string().meta({ description: 'The folder for new images.' });

type Arguments<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

function asOutput(made: ImageUpdate | ImageUpdate[] | undefined): object | null {
  return made ? { image_list_updates: [made].flat() } : null;
}

const withoutEndSlash = (url: string): string => url.replace(/\/+$/, '');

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
      return asOutput(await run(withoutEndSlash(parsed.zarr_url), parsed, log));
    }
  };
}

/** A converter that runs once, and returns the images that it adds. */
export function importTask<Shape extends z.ZodRawShape>(
  declaration: Description & {
    args: Shape;
    run(dir: string, args: Arguments<Shape>, log: Log): Promise<ImageUpdate[]>;
  }
): Task {
  const { args, run, ...description } = declaration;
  const schema = z.strictObject({ zarr_dir: zarrDir, ...args });
  return {
    ...description,
    type: 'converter_non_parallel',
    phases: { non_parallel: schema },
    async runUnit(input, log) {
      const parsed = parseArguments(schema, input) as Arguments<Shape> & { zarr_dir: string };
      return asOutput(await run(resolveLocation(parsed.zarr_dir), parsed, log));
    }
  };
}

interface TwoPhases<Shape extends z.ZodRawShape, Plan> extends Description {
  args: Shape;
  imagePlan: z.ZodType<Plan>;
  /** A converter gets no `urls`. */
  plan(
    dataset: { dir: string; urls: string[] },
    args: Arguments<Shape>,
    log: Log
  ): Promise<{ url: string; plan: Plan }[]>;
  run(url: string, plan: Plan, log: Log): Promise<ImageUpdate | undefined>;
}

function twoPhaseTask<Shape extends z.ZodRawShape, Plan>(
  type: 'compound' | 'converter_compound',
  { args, imagePlan, plan, run, ...description }: TwoPhases<Shape, Plan>
): Task {
  const planning = z.strictObject({
    ...(type === 'compound' && { zarr_urls: zarrUrls }),
    zarr_dir: zarrDir,
    ...args
  });
  const running = z.strictObject({ zarr_url: zarrUrl, init_args: imagePlan });
  return {
    ...description,
    type,
    phases: { non_parallel: planning, parallel: running },
    async runUnit(input, log) {
      if (input && typeof input === 'object' && 'init_args' in input) {
        const { zarr_url, init_args } = parseArguments(running, input);
        return asOutput(await run(zarr_url, init_args, log));
      }
      const parsed = parseArguments(planning, input) as Arguments<Shape> & {
        zarr_dir: string;
        zarr_urls?: string[];
      };
      const urls = (parsed.zarr_urls ?? []).map(withoutEndSlash);
      const images = await plan({ dir: resolveLocation(parsed.zarr_dir), urls }, parsed, log);
      return {
        parallelization_list: images.map((image) => ({
          zarr_url: image.url,
          init_args: image.plan
        }))
      };
    }
  };
}

/** A task that first plans the images to make, then makes each one in a unit of its own. */
export const converterTask = <Shape extends z.ZodRawShape, Plan>(
  declaration: TwoPhases<Shape, Plan>
): Task => twoPhaseTask('converter_compound', declaration);

/** The same for a task whose plan starts from the dataset's images. */
export const compoundTask = <Shape extends z.ZodRawShape, Plan>(
  declaration: TwoPhases<Shape, Plan>
): Task => twoPhaseTask('compound', declaration);
