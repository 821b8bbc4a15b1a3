import type { DisplayRange } from '$lib/imaging/contrast';
import type { Rectangle } from '$lib/imaging/plane';
import type { PerDimension } from '$lib/ngff/axes';
import type { Contents } from '$lib/ngff/contents';
import type { Description } from '$lib/ngff/edit/description';

// What the page and the tile worker say to each other. Positions are in scene pixels, which are the
// finest pixels of the first image.

export type Source = {
  /** What messages call it. */
  name: string;
  /** Such as `[0, :100]`. */
  slices?: string;
} & (
  | { url: string; /** The server is ours, and takes batched reads. */ isOurs: boolean }
  /** A folder's files by path, or one archive. */
  | { files: [path: string, file: File][] }
);

export interface SceneChannel {
  /** Matches the channel across wells. */
  key: string;
  label: string;
  wavelengthId?: string;
  color: string;
  window: DisplayRange;
  /** False when `window` was taken from the pixels. */
  hasStoredWindow: boolean;
  active: boolean;
  inverted?: boolean;
  /** Of the pixel type; infinite for floats. */
  limits: [number, number];
}

/** A row or a column of a plate, from `start` along its axis. */
export interface Band {
  name: string;
  start: number;
  length: number;
}

export interface SceneWell {
  /** Such as `B03`. */
  name: string;
  /** Such as `B/03`. */
  path: string;
  /** Positions in the scene's rows and columns. */
  row: number;
  column: number;
  area: Rectangle;
  /** Why it is empty, once that is known. */
  gap?: string;
}

export interface ScenePlate {
  rows: Band[];
  columns: Band[];
  wells: SceneWell[];
}

/**
 * What is known of the store so far. Wells are opened only when they come into view, so a later
 * scene can have more channels, labels or planes, or more room for each well.
 */
export interface Scene {
  width: number;
  height: number;
  /** Undefined when the image states no unit of length. */
  micrometresPerPixel: number | undefined;
  planes: number;
  timePoints: number;
  firstPlane: { z: number; t: number };
  channels: SceneChannel[];
  labels: string[];
  plate?: ScenePlate;
  /** Acquisitions or series, of which one is shown. */
  parts?: { noun: string; choices: { id: string; name: string }[]; chosen: string };
  /** Oddities of the store, which do not stop it from being shown. */
  notes: string[];
}

export interface ChannelView {
  key: string;
  visible: boolean;
  color: string;
  /** The name of a colour map, which takes the colour's place. */
  map: string | null;
  window: DisplayRange;
  gamma: number;
  invert: boolean;
}

export interface LabelView {
  name: string;
  visible: boolean;
  style: 'outline' | 'fill';
  opacity: number;
  printsIds: boolean;
  /** The ids to show, or none for all. They are text, since they can exceed 2^53. */
  only: string[];
}

/** Everything that decides the picture, besides the camera. */
export interface View {
  z: number;
  t: number;
  /** The maximum along z is shown, and not one plane. */
  isProjected: boolean;
  channels: ChannelView[];
  labels: LabelView[];
  /** The ROI table that is drawn. */
  regions: string | null;
}

export interface Point {
  x: number;
  y: number;
}

export const TILE_EDGE = 256;

export interface TilePlace extends Point {
  /** Scene pixels for each pixel of the tile. */
  step: number;
}

export interface RenderedTile {
  rgba: Uint8ClampedArray<ArrayBuffer>;
  /** More wells are on their way, so it should be asked for again. */
  isPartial: boolean;
  problems: string[];
  /** How many images it shows. */
  parts: number;
}

export interface Measurement {
  name: string;
  value: number | string;
  unit?: string;
}

/** Where a point is in its image. */
export interface Position {
  well?: string;
  /** In the image's own finest pixels. */
  pixel: Point;
  /** From the image's corner. */
  micrometres?: Point;
}

/** What lies under a point. */
export interface Reading {
  /** Raw values, by channel key. */
  values: Record<string, number | string>;
  objects: { label: string; id: string; color: number[]; measurements: Measurement[] }[];
}

export interface Region {
  name: string;
  area: Rectangle;
}

/** What is gathered about the part on screen, once it is drawn. */
export interface Survey {
  /** A sample of each visible channel's values, by key. */
  samples: Record<string, Float64Array>;
  ids: (Point & { id: string })[];
  /** The ROI tables of the image in the middle. */
  tables: string[];
  regions: Region[];
  notes: string[];
}

/** The image that an edit starts from. */
export interface EditSubject {
  path: string;
  /** Empty outside a plate. */
  well: string;
  /** What the opened store is. */
  within: Contents['kind'];
  size: PerDimension;
  description: Description;
}

export interface DrawnBox {
  image: string;
  well: string;
  /** In the image's finest pixels. */
  box: Rectangle;
  area: Rectangle;
}
