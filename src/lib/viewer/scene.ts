import type { DisplayRange } from '$lib/imaging/contrast';
import type { Rectangle } from '$lib/imaging/plane';

// What the page and the tile worker say to each other. Positions are in scene pixels, which are the
// finest pixels of the first image.

export interface Source {
  url: string;
  /** What messages call it. */
  name: string;
}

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
  /** Of the pixel type; infinite for floats. */
  limits: [number, number];
}

/** A row or a column of a plate, from `start` along its axis. */
export interface Band {
  name: string;
  start: number;
  length: number;
}

export interface Scene {
  width: number;
  height: number;
  /** Undefined when the image states no unit of length. */
  micrometresPerPixel: number | undefined;
  planes: number;
  timePoints: number;
  channels: SceneChannel[];
  labels: string[];
  /** The path of each image from the store's root, and where it lies. */
  images: { path: string; area: Rectangle }[];
  plate?: { rows: Band[]; columns: Band[] };
  acquisitions: { id: number; name: string }[];
  acquisition: number | undefined;
  /** Parts that could not be read. The rest is still shown. */
  problems: string[];
}

export interface ChannelView {
  key: string;
  visible: boolean;
  color: string;
  window: DisplayRange;
}

export interface LabelView {
  name: string;
  visible: boolean;
  style: 'outline' | 'fill';
  opacity: number;
}

/** Everything that decides a tile's pixels, besides its place. */
export interface View {
  z: number;
  t: number;
  channels: ChannelView[];
  labels: LabelView[];
}

export const TILE_EDGE = 512;

export interface TilePlace {
  x: number;
  y: number;
  /** Scene pixels for each pixel of the tile. */
  step: number;
}

export interface RenderedTile {
  bitmap: ImageBitmap;
  problems: string[];
}

export interface Measurement {
  name: string;
  value: number | string;
  unit?: string;
}

/** What lies under a point. */
export interface Reading {
  well?: string;
  /** In the image's own finest pixels. */
  pixel: { x: number; y: number };
  /** Raw values, by channel key. */
  values: Record<string, number>;
  objects: { label: string; id: number; measurements: Measurement[] }[];
}
