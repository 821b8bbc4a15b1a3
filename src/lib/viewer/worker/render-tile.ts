import { reasonOf } from '$lib/zarr/errors';
import { TILE_EDGE, type TilePlace, type View } from '../scene';
import { paintChannels, paintLabels } from './paint';
import type { PlacedImage } from './placed-image';
import type { Grid, Ruler, Sampler } from './sampler';

/** The colour of the image area, so that wells stand out against it. */
const BACKDROP = '#14181e';
/** Beyond this many µm for each pixel, outlines would hide the cells, so they fade. */
const CROWDED_MICROMETRES = 1;

/** The tile's pixels whose centres lie between `start` and `start + length`, from pixel `offset` on. */
function overlap(
  corner: number,
  step: number,
  start: number,
  length: number
): Ruler & { offset: number } {
  const pixelAt = (position: number): number =>
    Math.min(TILE_EDGE, Math.max(0, Math.ceil((position - corner) / step - 0.5)));
  const offset = pixelAt(start);
  return {
    offset,
    first: corner + (offset + 0.5) * step,
    step,
    count: pixelAt(start + length) - offset
  };
}

function widen({ first, step, count }: Ruler, by: number): Ruler {
  return { first: first - by * step, step, count: count + 2 * by };
}

function outlineStrength({ image, area }: PlacedImage, step: number): number {
  const { size, pixelSize } = image.finest;
  const micrometres = (step * size.x * pixelSize.x) / area.width;
  if (!image.multiscale.calibrated) return 1;
  return Math.max(0.25, Math.min(1, CROWDED_MICROMETRES / micrometres));
}

/** A layer that cannot be read is left out, and named in `problems`. */
async function renderImage(
  sampler: Sampler,
  placed: PlacedImage,
  grid: Grid,
  { z, t, channels, labels }: View,
  problems: Set<string>
): Promise<ImageData> {
  const skip = (error: unknown): [] => (problems.add(reasonOf(error)), []);
  const line = grid.x.step < 1 ? 2 : 1;
  const wider = { x: widen(grid.x, line), y: widen(grid.y, line) };

  const readChannels = channels.map(async (view) => {
    const c = placed.channelIndex(view.key);
    if (!view.visible || c === undefined) return [];
    return [{ view, values: await sampler.sample(placed, placed.image, { t, c, z }, grid) }];
  });
  const readLabels = labels.map(async (view) => {
    const label = view.visible && (await placed.label(view.name));
    return label ? [{ view, ids: await sampler.sample(placed, label, { t, c: 0, z }, wider) }] : [];
  });
  const [layers, overlays] = await Promise.all([
    Promise.all(readChannels.map((reading) => reading.catch(skip))),
    Promise.all(readLabels.map((reading) => reading.catch(skip)))
  ]);

  const rgba = paintChannels(grid.x.count * grid.y.count, layers.flat());
  for (const { view, ids } of overlays.flat()) {
    const strength = view.style === 'outline' ? outlineStrength(placed, grid.x.step) : 1;
    paintLabels(rgba, grid.x.count, ids, line, { ...view, opacity: view.opacity * strength });
  }
  return new ImageData(rgba, grid.x.count);
}

export async function renderTile(
  sampler: Sampler,
  images: PlacedImage[],
  tile: TilePlace,
  view: View
): Promise<{ bitmap: ImageBitmap; problems: string[] }> {
  const canvas = new OffscreenCanvas(TILE_EDGE, TILE_EDGE);
  const context = canvas.getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.fillStyle = BACKDROP;
  context.fillRect(0, 0, TILE_EDGE, TILE_EDGE);
  const problems = new Set<string>();
  await Promise.all(
    images.map(async (placed) => {
      const x = overlap(tile.x, tile.step, placed.area.x, placed.area.width);
      const y = overlap(tile.y, tile.step, placed.area.y, placed.area.height);
      if (x.count === 0 || y.count === 0) return;
      context.putImageData(
        await renderImage(sampler, placed, { x, y }, view, problems),
        x.offset,
        y.offset
      );
    })
  );
  return { bitmap: canvas.transferToImageBitmap(), problems: [...problems] };
}
