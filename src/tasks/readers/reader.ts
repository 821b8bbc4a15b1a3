import type { Plane, Rectangle } from '$lib/imaging/plane';

/** One position of the stage. `x` and `y` are in µm, with y growing downwards. */
export interface Field {
  id: number;
  x: number;
  y: number;
}

/** Positions in a well's lists of fields and channels, and in its z and time series. */
export interface SourcePlane {
  field: number;
  t: number;
  c: number;
  z: number;
}

export interface SourceWell {
  /** Such as `B03`. */
  name: string;
  row: string;
  column: string;
  fields: Field[];
  wavelengthIds: string[];
  /** Of one field, in pixels, planes and time points. */
  size: { t: number; z: number; y: number; x: number };
  /** In µm, and seconds for `t`. */
  pixelSize: { t: number; z: number; y: number; x: number };
  /** Oddities that users should hear of, but that do not stop a conversion. */
  warnings: string[];
  /** Every image file that the well uses. */
  files: string[];
  /** Gives undefined for a plane that was never acquired. */
  read(plane: SourcePlane, region?: Rectangle): Promise<Plane | undefined>;
}

export interface Acquisition {
  name: string;
  rows: string[];
  columns: string[];
  /** The files that describe the acquisition. */
  metadataFiles: string[];
  wells: SourceWell[];
}

export interface Reader {
  /** What it reads, worded to follow "Platework reads". */
  description: string;
  recognises(path: string): Promise<boolean>;
  open(path: string): Promise<Acquisition>;
}
