import { z } from 'zod';
import { typeFilters, type ListedImage } from './images';
import { jsonObject } from './manifest';
import type { Task } from './replies';
import type { Reach } from './task-protocol';

// Checks and previews try a workflow as it stands in the editor, saved or not, and change nothing.

const MOST_STEPS = 200;

const plannedStep = z.object({
  task_id: z.int(),
  args_non_parallel: jsonObject.nullish(),
  args_parallel: jsonObject.nullish(),
  type_filters: typeFilters.default({}),
  /** When it last started on this dataset. */
  ran_at: z.string().optional()
});

export const checkRequest = z.object({
  project_id: z.int(),
  dataset_id: z.int(),
  steps: z.array(plannedStep).min(1).max(MOST_STEPS),
  /** The steps before this one are taken to have run. */
  first: z.int().min(0).default(0)
});

export const WHOLE = 'whole';

const place = z.object({
  /** A well, or an image outside any plate. */
  name: z.string().optional(),
  /** A field's name, or `WHOLE`. */
  field: z.string().optional(),
  /** Without `field`, the one at this pixel. */
  near: z.object({ x: z.number(), y: z.number() }).optional(),
  /** Which of the well's images to show. */
  round: z.int().min(0).optional(),
  t: z.int().min(0).optional()
});

/** For the last of `steps`. */
export const previewRequest = checkRequest.extend({
  place: place.default({}),
  /** Tasks from packages can take minutes, so they run only if asked to. */
  runs_packages: z.boolean().default(false)
});

export type CheckRequest = z.input<typeof checkRequest>;
export type PreviewRequest = z.input<typeof previewRequest>;
export type Place = z.infer<typeof place>;

export type RehearsedStep = Omit<z.infer<typeof plannedStep>, 'task_id'> & {
  task: Task;
  isBuiltIn: boolean;
};

/** A request, with all that the backend knows of it. */
export interface Rehearsal {
  steps: RehearsedStep[];
  first: number;
  images: ListedImage[];
  zarrDir: string;
  /** The folders that the user may open. Undefined for all. */
  readable?: string[];
  /** Jobs run on another machine, which may see other files. */
  isRemote?: boolean;
}

export interface Finding {
  /** Counted from 0. */
  step: number;
  /** Such as `args_parallel.channel`. */
  field?: string;
  /** An error is certain to fail the step. */
  severity: 'error' | 'warning';
  message: string;
}

export interface CheckReport {
  findings: Finding[];
  /** The steps that read a file or label image which has changed since they ran. */
  outdated: number[];
}

/** Where a preview is, and where else it could be. */
export interface Setting {
  names: string[];
  name: string;
  isWell: boolean;
  fields: string[];
  field: string;
  timePoints: number;
  t: number;
}

/** An image in scratch space, as a path below `/previews/`. */
export type Address = string;

export interface PreviewInput {
  image: Address;
  rounds: string[];
  round: number;
  /** The one that the step looks at. */
  channel?: number;
}

export interface PreviewResult {
  image: Address;
  hasNewPixels: boolean;
  labels: { name: string; count: number }[];
  /** Of measurements. */
  table?: { name: string; label: string };
  /** Two rounds, before and after. The moving one is yet to be shifted by `moves`, in pixels. */
  alignment?: {
    before: [Address, Address];
    after: [Address, Address];
    channels: [number, number];
    moves: {
      area: Record<'x' | 'y' | 'width' | 'height', number>;
      by: Record<'x' | 'y' | 'z', number>;
    }[];
  };
  /** What the step logged. */
  lines: string[];
  /** Its warnings, and where the job's result can differ. */
  cautions: string[];
}

/** The reply is one of these on each line. It ends with a result, a failure or a step that waits. */
export type PreviewEvent =
  | { setting: Setting }
  | { input: PreviewInput }
  | { progress: { step: number; share?: number } }
  | { line: string }
  | { result: PreviewResult }
  | { failure: { step?: number; message: string } }
  /** This step is from a package, and has not run with these arguments. */
  | { waiting: number };

/** What the server asks of its helper process, which answers with events and then `null`. */
export type Errand = { check: Rehearsal } | { preview: PreviewErrand } | 'cancel';

export interface PreviewErrand extends Rehearsal {
  place: Place;
  /** Tasks from packages run only if this is given. */
  packageReach?: Reach;
  scratch: { folder: string; owner: string; bytes: number };
}

export type ErrandEvent = PreviewEvent | { report: CheckReport };
