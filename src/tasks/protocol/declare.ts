import { z } from 'zod';
import type { TypeFilters } from '$lib/contract/images';
import type { Phase, TaskType } from '$lib/contract/manifest';
import type { ImageUpdate } from '$lib/contract/task-protocol';
import { resolveLocation } from '$lib/disk/locations';
import { referencesIn } from '$lib/forms/references';
import type { Schema, Values } from '$lib/forms/schema';
import { provenance, type Provenance } from '$lib/ngff/provenance';
import { shortName } from '$lib/text/paths';
import { version } from '../../../package.json';
import { parseArguments, withoutNulls } from './arguments';
import type { Outlook } from './outlook';

export interface Reporter {
  info(message: string): void;
  warn(message: string): void;
  /** Says which share of the unit is done. Wait for it, since that is when a request to stop is heard. */
  progress(share: number): Promise<void>;
}

export interface Log extends Reporter {
  /** To be recorded in all that the unit writes. */
  provenance?: Provenance;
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
  /** Undefined if the arguments are not valid. */
  outlookFor(args: unknown): Outlook | undefined;
  /** Runs one unit on the contents of an arguments file, and gives the contents of its output file. */
  runUnit(input: unknown, log: Reporter): Promise<object | null>;
}

const zarrUrl = z.string().meta({ description: 'The image to work on.' });
const zarrUrls = z.array(z.string()).meta({ description: 'The images to work on.' });
const zarrDir = z.string().meta({ description: 'The folder for new images.' });

type Arguments<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

interface Declaration<Shape extends z.ZodRawShape> extends Description {
  args: Shape;
  outlook?(args: Arguments<Shape>): Outlook;
}

/** What every kind of task has, and a way to record a run with some arguments. */
function declared<Shape extends z.ZodRawShape>(
  type: TaskType,
  { args, outlook = () => ({}), ...description }: Declaration<Shape>
): [Omit<Task, 'phases' | 'runUnit'>, (parsed: Values) => Provenance] {
  const settings = z.object(args);
  let schema: Schema | undefined;
  const outlookFor = (given: unknown): Outlook | undefined => {
    const { data } = settings.safeParse(withoutNulls(given));
    return data && outlook(data);
  };
  function record(parsed: Values): Provenance {
    const own = Object.fromEntries(
      Object.entries(parsed).filter(([key]) => Object.hasOwn(args, key))
    );
    schema ??= z.toJSONSchema(settings, { io: 'input' }) as Schema;
    const inputs = referencesIn({ ...description, type }, schema, own)
      .filter(({ kind }) => kind !== 'channel' && kind !== 'output folder')
      .map(({ kind, name }) => ({ kind, name }));
    return { task: description.name, version, arguments: own, inputs };
  }
  return [{ ...description, type, outlookFor }, record];
}

/** An image is named from its store on, which stays true when the dataset moves. */
const readingFrom = (url: string, made: Provenance): Provenance => ({
  ...made,
  inputs: [{ kind: 'image', name: shortName(url) }, ...made.inputs]
});

function asOutput(made: ImageUpdate | ImageUpdate[] | undefined): object | null {
  return made ? { image_list_updates: [made].flat() } : null;
}

const withoutEndSlash = (url: string): string => url.replace(/\/+$/, '');

/** A task that runs once for each image. It returns the image that it made, if any. */
export function parallelTask<Shape extends z.ZodRawShape>({
  run,
  ...declaration
}: Declaration<Shape> & {
  run(url: string, args: Arguments<Shape>, log: Log): Promise<ImageUpdate | undefined>;
}): Task {
  const [common, record] = declared('parallel', declaration);
  const schema = z.strictObject({ zarr_url: zarrUrl, ...declaration.args });
  return {
    ...common,
    phases: { parallel: schema },
    async runUnit(input, log) {
      const parsed = parseArguments(schema, input) as Arguments<Shape> & { zarr_url: string };
      const url = withoutEndSlash(parsed.zarr_url);
      return asOutput(
        await run(url, parsed, { ...log, provenance: readingFrom(url, record(parsed)) })
      );
    }
  };
}

/** A converter that runs once, and returns the images that it adds. */
export function importTask<Shape extends z.ZodRawShape>({
  run,
  ...declaration
}: Declaration<Shape> & {
  run(dir: string, args: Arguments<Shape>, log: Log): Promise<ImageUpdate[]>;
}): Task {
  const [common, record] = declared('converter_non_parallel', declaration);
  const schema = z.strictObject({ zarr_dir: zarrDir, ...declaration.args });
  return {
    ...common,
    phases: { non_parallel: schema },
    async runUnit(input, log) {
      const parsed = parseArguments(schema, input) as Arguments<Shape> & { zarr_dir: string };
      return asOutput(
        await run(resolveLocation(parsed.zarr_dir), parsed, { ...log, provenance: record(parsed) })
      );
    }
  };
}

interface TwoPhases<Shape extends z.ZodRawShape, Plan> extends Declaration<Shape> {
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
  { imagePlan, plan, run, ...declaration }: TwoPhases<Shape, Plan>
): Task {
  const [common, record] = declared(type, declaration);
  const planning = z.strictObject({
    ...(type === 'compound' && { zarr_urls: zarrUrls }),
    zarr_dir: zarrDir,
    ...declaration.args
  });
  const running = z.strictObject({
    zarr_url: zarrUrl,
    init_args: z.object({ plan: imagePlan, provenance })
  });
  return {
    ...common,
    phases: { non_parallel: planning, parallel: running },
    async runUnit(input, log) {
      if (input && typeof input === 'object' && 'init_args' in input) {
        const { zarr_url, init_args } = parseArguments(running, input);
        const made =
          type === 'compound' ? readingFrom(zarr_url, init_args.provenance) : init_args.provenance;
        return asOutput(await run(zarr_url, init_args.plan as Plan, { ...log, provenance: made }));
      }
      const parsed = parseArguments(planning, input) as Arguments<Shape> & {
        zarr_dir: string;
        zarr_urls?: string[];
      };
      const urls = (parsed.zarr_urls ?? []).map(withoutEndSlash);
      const images = await plan({ dir: resolveLocation(parsed.zarr_dir), urls }, parsed, log);
      const made = record(parsed);
      return {
        parallelization_list: images.map((image) => ({
          zarr_url: image.url,
          init_args: { plan: image.plan, provenance: made }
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
