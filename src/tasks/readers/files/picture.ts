import type { Patch } from '$lib/imaging/patch';
import type { PixelType } from '$lib/imaging/pixel-type';
import type { BlockCache } from '$lib/ngff/block-cache';

/** One page of an image file. Its samples are the values of each pixel, such as red, green and blue. */
export interface Picture {
  width: number;
  height: number;
  samples: number;
  pixelType: PixelType;
  /** What is decoded in one piece. */
  block: Record<'c' | 'y' | 'x', number>;
  paint(sample: number, target: Patch, cache: BlockCache): Promise<void>;
  /** Smaller copies of it that the file holds. */
  reductions?(): Picture[];
}

export interface PictureFile {
  /** It fails if any of the page's bytes are missing. */
  page(index: number): Picture;
}
