import { TILE_EDGE, type LabelView, type TilePlace, type View } from '../scene';
import type { ExactIds } from './exact-ids';
import { paintChannels } from './paint-channels';
import { paintLabels, type LabelLayer } from './paint-labels';
import type { PlacedImage } from './placed-image';
import { outlineWidth, type TilePart } from './tile-data';

/** The colour of the image area, #14181e, as the bytes of RGBA lie in an integer. */
const BACKDROP = 0xff1e1814 | 0;
/** Beyond this many µm for each pixel, outlines would hide the cells, so they fade. */
const CROWDED_MICROMETRES = 1;

function outlineStrength({ levels, place, ownLabel }: PlacedImage, step: number): number {
  if (!levels.pyramid.multiscale.calibrated || ownLabel) return 1;
  return Math.max(0.25, Math.min(1, CROWDED_MICROMETRES / (step * place.unit())));
}

/** Gives the looks of one image's objects, where they are not the usual ones. */
export type ObjectPainter = (placed: PlacedImage, label: LabelView) => LabelLayer['lookOf'];

export function renderTile(
  parts: TilePart[],
  tile: TilePlace,
  view: View,
  exactIds: ExactIds,
  painter?: ObjectPainter
): Uint8ClampedArray<ArrayBuffer> {
  const pixels = new Int32Array(TILE_EDGE * TILE_EDGE).fill(BACKDROP);
  const rgba = new Uint8ClampedArray(pixels.buffer);
  const chosen = view.labels.map(
    ({ only }) => new Set(only.map((id) => exactIds.numberOf(BigInt(id))))
  );
  for (const { placed, area, channels, labels } of parts) {
    const layers = view.channels.flatMap((each) => {
      const values = channels.get(each.key);
      return values ? [{ view: each, values }] : [];
    });
    paintChannels(pixels, area, layers);
    view.labels.forEach(({ name, style, opacity }, i) => {
      const label = labels.get(name);
      if (!label) return;
      const lookOf = painter?.(placed, view.labels[i]);
      const strength =
        style === 'outline' && chosen[i].size === 0 && !lookOf
          ? outlineStrength(placed, tile.step)
          : 1;
      paintLabels(rgba, area, {
        ...label,
        style,
        opacity: opacity * strength,
        line: outlineWidth(tile),
        only: chosen[i],
        lookOf
      });
    });
  }
  return rgba;
}
