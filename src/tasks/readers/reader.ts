import type { DisplayRange } from '$lib/imaging/contrast';
import type { Patch } from '$lib/imaging/patch';
import type { PixelType } from '$lib/imaging/pixel-type';
import type { Plane } from '$lib/imaging/plane';
import type { PerDimension } from '$lib/ngff/axes';
import type { BlockCache } from '$lib/ngff/block-cache';
import type { PlanePosition } from '$lib/ngff/volume';
import type { Survey } from './support/survey';

// An index is plain data, so that it can be kept on disk and shared between processes.

/** One position of the stage. `x` and `y` are in µm, with y growing downwards, if they are known. */
export interface Field {
  id: number;
  x?: number;
  y?: number;
}

export type Extent = Omit<PerDimension, 'c'>;

/** In µm if the image is calibrated. `t` is in seconds, where the source states it. */
export type Spacing = Omit<Extent, 't'> & { t?: number };

export interface SourceChannel {
  wavelengthId: string;
  label?: string;
  color?: string;
  window?: DisplayRange;
  /** Of one field, in pixels, planes and time points. */
  size: Extent;
  pixelSize: Spacing;
  pixelType: PixelType;
  /** How many planes its fields have between them, where some may never have been acquired. */
  planeCount?: number;
}

/** What becomes one OME-Zarr image: a well in one round of imaging, or an image outside any plate. */
export interface SourceImage<Address = unknown> {
  /** For a well, such as `B03`. */
  name: string;
  well?: { row: string; column: string; round: number };
  fields: Field[];
  channels: SourceChannel[];
  calibrated: boolean;
  /** Its values are object ids, which must never be averaged. */
  holdsLabels?: boolean;
  /** Oddities that users should hear of, but that do not stop a conversion. */
  warnings: string[];
  /** Tells its reader where the pixels are. */
  address: Address;
  /** Where that is not the reader of the whole source. */
  format?: string;
}

export interface Acquisition<Address = unknown> {
  name: string;
  /** `rounds` names each time that the plate was imaged. */
  plate?: { rows: string[]; columns: string[]; rounds: string[] };
  images: SourceImage<Address>[];
  /** About the source as a whole. */
  warnings?: string[];
  /** About files that are too damaged to say which image they belong to. */
  faults?: string[];
}

/** Positions in an image's lists of fields and channels, and in its z and time series. */
export type SourcePlane = PlanePosition & { field: number };

export interface ImagePixels {
  /** What is decoded in one piece. */
  block: PerDimension;
  /** Sets the pixels of `target` that the plane has. One that was never acquired has none. */
  paint(plane: SourcePlane, target: Patch): Promise<void>;
  /** The plane from the coarsest stored level that is at least `edge` pixels long, if there is one. */
  overview?(plane: SourcePlane, edge: number): Promise<Plane | undefined>;
  /** Every file that the pixels come from, with a stamp that changes when it does. */
  files(): Promise<[file: string, stamp: string][]>;
  /** What is missing or cut short among the files of these channels, as far as shows without decoding. */
  faults?(channels: number[]): string[];
  close?(): void;
}

export interface SourceOptions {
  /** Says what the parts of file names mean. */
  pattern?: string;
  /** Takes the projections that the microscope made, where it also kept the planes. */
  projections?: boolean;
}

export interface Reader<Address = unknown> {
  /** The name of the format. */
  format: string;
  /** Whether it reads the folder of a microscope, so that each of its files stands for the whole. */
  readsWholeFolder?: boolean;
  recognises(path: string, survey: Survey): boolean | Promise<boolean>;
  /** It may look only through `survey`, which notes what the result depends on. */
  index(path: string, survey: Survey, options: SourceOptions): Promise<Acquisition<Address>>;
  pixels(image: SourceImage<Address>, cache: BlockCache): Promise<ImagePixels>;
}

/** A file that is missing or damaged, which the user may choose to go on without. */
export class FileFault extends Error {
  constructor(
    readonly file: string,
    problem: string,
    options?: ErrorOptions
  ) {
    super(`${file} ${problem}.`, options);
  }
}
