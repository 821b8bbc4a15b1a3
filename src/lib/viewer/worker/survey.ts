import type { Rectangle } from '$lib/imaging/plane';
import { reasonOf } from '$lib/zarr/errors';
import { centreOf, intersects, nearest } from '../geometry';
import type { Region, Survey, TilePlace, View } from '../scene';
import type { OpenScene } from './open-scene';
import type { PlacedImage } from './placed-image';
import { regionsOf, regionTableNames } from './tables';
import { outlineWidth, type TileLoader, type TilePart } from './tile-data';

const SAMPLES = 20_000;
/** More ids than this could not be read on a screen, and more regions would slow panning. */
const MOST = { ids: 600, regions: 5000, imagesWithRegions: 96 };
/** From a plain server, asking every well of a large overview for labels would take seconds. */
const MOST_IMAGES_ASKED = 96;

type Shown = TilePart & { tile: TilePlace };

function sampleChannel(parts: Shown[], key: string): Float64Array {
  const arrays = parts.flatMap(({ channels }) => channels.get(key) ?? []);
  const total = arrays.reduce((sum, { length }) => sum + length, 0);
  // An odd step does not keep to the same columns of each tile.
  const step = Math.floor(total / SAMPLES) | 1;
  const samples: number[] = [];
  let at = 0;
  for (const values of arrays) {
    for (; at < values.length; at += step) samples.push(values[at]);
    at -= values.length;
  }
  return Float64Array.from(samples);
}

/** The middle of each object's visible part. It is undefined when there are too many to print. */
function markIds(
  scene: OpenScene,
  parts: Shown[],
  { labels }: View,
  screen: Rectangle
): Survey['ids'] | undefined {
  const sums = new Map<string, { id: string; x: number; y: number; pixels: number }>();
  for (const { name, only } of labels.filter(({ printsIds }) => printsIds)) {
    for (const { placed, area, tile, labels: layers } of parts) {
      const ids = layers.get(name)?.ids;
      const line = outlineWidth(tile);
      let [lastId, sum] = [0, undefined as ReturnType<typeof sums.get>];
      for (let row = 0; ids && row < area.height; row++) {
        const y = tile.y + (area.y + row + 0.5) * tile.step;
        if (y < screen.y || y > screen.y + screen.height) continue;
        for (let column = 0; column < area.width; column++) {
          const found = ids[(row + line) * (area.width + 2 * line) + column + line];
          const x = tile.x + (area.x + column + 0.5) * tile.step;
          if (!found || x < screen.x || x > screen.x + screen.width) continue;
          if (found !== lastId) {
            const id = scene.sampler.ids.textOf((lastId = found));
            const key = `${placed.place.path} ${name} ${id}`;
            sum =
              only.length === 0 || only.includes(id)
                ? (sums.get(key) ?? { id, x: 0, y: 0, pixels: 0 })
                : undefined;
            if (sum && sums.set(key, sum).size > MOST.ids) return undefined;
          }
          if (sum) [sum.x, sum.y, sum.pixels] = [sum.x + x, sum.y + y, sum.pixels + 1];
        }
      }
    }
  }
  return [...sums.values()].map(({ id, x, y, pixels }) => ({ id, x: x / pixels, y: y / pixels }));
}

/** A short table is given whole, so that its list can lead out of view. */
async function regionsIn(
  images: PlacedImage[],
  table: string,
  screen: Rectangle
): Promise<Region[]> {
  const all = await Promise.all(
    images.map(async (placed) =>
      (await regionsOf(placed, table)).map(({ name, box }) => ({
        name: images.length > 1 ? `${placed.place.well} ${name}`.trim() : name,
        area: placed.toScene(box)
      }))
    )
  );
  const regions = all.flat();
  return regions.length <= 200 ? regions : regions.filter(({ area }) => intersects(area, screen));
}

export async function survey(
  scene: OpenScene,
  loader: TileLoader,
  tiles: TilePlace[],
  view: View,
  screen: Rectangle
): Promise<Survey> {
  const parts = tiles.flatMap(
    (tile) => loader.known(tile, view)?.parts.map((part) => ({ ...part, tile })) ?? []
  );
  const images = [...new Set(parts.map(({ placed }) => placed))].filter(({ area }) =>
    intersects(area, screen)
  );
  const notes: string[] = [];
  const noting = (error: unknown): [] => (notes.push(reasonOf(error)), []);

  const middle = nearest(images, centreOf(screen));
  const asked = scene.isBatched || images.length <= MOST_IMAGES_ASKED ? images : [];
  const drawsRegions = view.regions !== null && images.length <= MOST.imagesWithRegions;
  const [tables, regions] = await Promise.all([
    middle ? regionTableNames(middle).catch(noting) : [],
    drawsRegions ? regionsIn(images, view.regions ?? '', screen).catch(noting) : [],
    Promise.allSettled(asked.map((placed) => placed.labelNames()))
  ]);
  const ids = markIds(scene, parts, view, screen);
  const isCrowded = regions.length > MOST.regions || (view.regions !== null && !drawsRegions);
  if (isCrowded) notes.push('Zoom in to see the regions.');
  if (!ids) notes.push('Zoom in to see the ids.');
  if (scene.sampler.seen.unwritten && !scene.sampler.seen.written) {
    notes.push(
      'No chunk of pixels was found, so the image is blank. They may never have been written, or their names may not follow the "dimension_separator" of the array.'
    );
  }
  const samples = view.channels
    .filter(({ visible }) => visible)
    .map(({ key }) => [key, sampleChannel(parts, key)]);
  return {
    samples: Object.fromEntries(samples),
    ids: ids ?? [],
    tables,
    regions: isCrowded ? [] : regions,
    notes
  };
}
