import { z } from 'zod';
import { storeAt } from '$lib/disk/open-store';
import { ID, RUN, paintRuns } from '$lib/imaging/objects/runs';
import type { Patch } from '$lib/imaging/patch';
import { Projection, PROJECTION_METHODS, type ProjectionMethod } from '$lib/imaging/projection';
import { partOfPlane } from '$lib/imaging/stack';
import { Image } from '$lib/ngff/image';
import { flattenRegions } from '$lib/ngff/tables/regions';
import type { Volume } from '$lib/ngff/volume';
import { layoutLike } from '$lib/ngff/write/pyramid-writer';
import { countOf } from '$lib/text/wording';
import { channelsLike, publishDerived, tablesOf } from './analysis/derived-image';
import { regionReader } from './analysis/reading';
import { Scope, scopeSettings, type Moment } from './analysis/scope';
import { parallelTask } from './protocol/declare';
import { overwrite } from './shared/names';

/** The names that Fractal gives to projected plates. */
const SUFFIXES = { maximum: 'mip', minimum: 'minip', mean: 'meanip', sum: 'sumip' };
/** As in Fractal, the one plane of a projection is 1 µm deep. */
const THICKNESS = 1;

/** Ones where any area has a pixel. */
function coverage(moment: Moment, z: number, target: Patch): Uint8Array {
  const data = new Uint8Array(target.data.length);
  for (const area of moment.areas) {
    const part = partOfPlane(area.box, z, target);
    const runs = part ? moment.pixelsOf(area, z, part) : new Uint32Array();
    for (let at = ID; at < runs.length; at += RUN) runs[at] = 1;
    paintRuns(runs, { ...target, data });
  }
  return data;
}

/** `clipped` gets the number of pixels that clip, by channel. */
function projected(scope: Scope, method: ProjectionMethod, clipped: number[]): Volume {
  const { volume } = scope;
  const read = regionReader(volume);
  return {
    ...volume,
    size: { ...volume.size, z: 1 },
    // One tile takes every plane of the chunks under it, which must fit in the cache.
    block: { ...volume.block, z: 1 },
    async paint({ t, c }, target) {
      const moment = scope.isWhole ? undefined : await scope.at(t);
      const projection = new Projection(method, target.data);
      for (let z = 0; z < volume.size.z; z++)
        projection.add((await read(t, c, z, target)).data, moment && coverage(moment, z, target));
      clipped[c] = (clipped[c] ?? 0) + projection.finish();
    }
  };
}

export const projectAlongZ = parallelTask({
  name: 'Project along Z',
  category: 'Image processing',
  tags: ['Projection', '3D'],
  docs: 'Flattens each z stack to one plane and writes it to a new plate. Later steps work on the flat images.',
  inputTypes: { is_3D: true },
  outputTypes: { is_3D: false },

  args: {
    method: z.enum(PROJECTION_METHODS).default('maximum').meta({
      title: 'Method',
      description:
        'The maximum suits most fluorescence images. The pixel type is kept, so means are rounded down and sums can clip.'
    }),
    ...scopeSettings,
    overwrite
  },

  outlook: ({ method }) => ({ suffix: SUFFIXES[method], dropsObjects: true }),

  async run(url, { method, overwrite, ...settings }, log) {
    const image = await Image.open(storeAt(url));
    if (image.finest.size.z === 1)
      throw new Error(
        `${url} has a single plane, so there is nothing to project. Remove this step.`
      );
    const scope = await Scope.open(image, settings, log);
    if (!scope) return undefined;
    const clipped: number[] = [];
    const volume = projected(scope, method, clipped);
    const like = layoutLike(image, scope.level);
    const gain = method === 'sum' ? scope.level.size.z : 1;
    const [, highest] = scope.level.limits;
    // Tables of objects are left behind, since their labels are.
    const tables = await tablesOf(
      image,
      ({ type }) => type === 'roi_table' || type === 'condition_table',
      log
    );
    const parts = {
      layout: { ...like, size: volume.size, pixelSize: { ...like.pixelSize, z: THICKNESS } },
      channels: channelsLike(
        image,
        volume.pixelType,
        ({ window }) =>
          window && {
            start: Math.min(highest - 1, window.start * gain),
            end: Math.min(highest, window.end * gain)
          }
      ),
      tables: tables.map((each) => ({ ...each, table: flattenRegions(each.table, THICKNESS) })),
      overwrite
    };
    const update = await publishDerived(image, SUFFIXES[method], volume, parts, log);
    for (const { index, label } of image.channels.filter(({ index }) => clipped[index] > 0))
      log.warn(
        `The sum was clipped at ${countOf(clipped[index], 'pixel')} of "${label}". The mean would not clip.`
      );
    return update;
  }
});
