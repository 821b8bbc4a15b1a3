import type { Rectangle } from '$lib/imaging/plane';

type Size = Pick<Rectangle, 'width' | 'height'>;

/**
 * Tiles go on to this many of their pixels for each scene pixel. So pixels stay sharp squares and
 * outlines stay thin, however far one zooms in.
 */
export const OVERZOOM = 32;
/** A tile's pixel covers from this to twice this many device pixels. */
export const SMALLEST_PIXEL = 0.75;
/** Room around a fitted area, for the plate's headers and the scale bar, in CSS pixels. */
const MARGIN = 40;

/** CSS pixels for each scene pixel when `area` is fitted into `stage`. */
export function scaleToFit(area: Size, stage: Size): number {
  const room = (length: number): number => Math.max(length / 2, length - 2 * MARGIN);
  return Math.min(OVERZOOM, room(stage.width) / area.width, room(stage.height) / area.height);
}

/** Scene pixels for each pixel of the tiles that suit a zoom. It is a power of two. */
export function tileStep(devicePixelsPerScenePixel: number): number {
  return Math.max(
    1 / OVERZOOM,
    2 ** Math.ceil(Math.log2(SMALLEST_PIXEL / devicePixelsPerScenePixel))
  );
}
