import { RUN, START, STOP } from '$lib/imaging/objects/runs';
import type { Patch } from '$lib/imaging/patch';
import { bytesPerPixel } from '$lib/imaging/pixel-type';
import type { Pixels } from '$lib/imaging/plane';
import { reachOf, smoothed } from '$lib/imaging/smooth';
import { commonBox, perAxis, voxelsIn, widened, type PerAxis } from '$lib/imaging/stack';
import { readRegion, type Volume } from '$lib/ngff/volume';
import { bandsOf, patchOf, planesOf, readStack, regionReader } from './reading';
import type { Area, Moment } from './scope';

/** An area up to this size is read and smoothed once, however often it is gone through. */
const KEPT_BYTES = 128 * 2 ** 20;
const SMOOTHED_VOXELS = 2 ** 22;
const SMOOTHED_PLANES = 16;

export interface Slice {
  z: number;
  patch: Patch;
  /** How much of the area comes before it. */
  share: number;
}

/** The pixels of one channel in an area: band by band from the top, and each band plane by plane. */
export class Slices {
  private kept: Slice[] | undefined;

  /** `sigma` is in pixels. Smoothing sees nothing outside the area's box. */
  constructor(
    private readonly volume: Volume,
    private readonly c: number,
    private readonly area: Area,
    private readonly moment: Moment,
    private readonly sigma?: PerAxis
  ) {}

  /** `isLast` says that there will be no further pass. */
  async *all(isLast = false): AsyncGenerator<Slice> {
    if (this.kept) return yield* this.kept;
    const keeps =
      !isLast &&
      voxelsIn(this.area.box) * (this.sigma ? 8 : bytesPerPixel(this.volume.pixelType)) <=
        KEPT_BYTES;
    const kept: Slice[] = [];
    let done = 0;
    for await (const [z, patch] of this.sigma ? this.smooth(this.sigma) : this.plain(keeps)) {
      const slice = { z, patch, share: done / voxelsIn(this.area.box) };
      done += patch.data.length;
      if (keeps) kept.push(slice);
      yield slice;
    }
    if (keeps) this.kept = kept;
  }

  /** The values inside the area's mask. */
  readonly scan = async (visit: (values: Pixels) => void): Promise<void> => {
    for await (const { z, patch } of this.all()) {
      const window = this.moment.window(this.area, z, patch);
      if (!window) visit(patch.data);
      for (let at = 0; window && at < window.length; at += RUN) {
        const row = (window[at] - patch.y) * patch.width - patch.x;
        visit(patch.data.subarray(row + window[at + START], row + window[at + STOP]));
      }
    }
  };

  private async *plain(keeps: boolean): AsyncGenerator<[number, Patch]> {
    const { volume, c, area } = this;
    const read = regionReader(volume);
    for (const band of bandsOf(area.box, volume)) {
      for (const z of planesOf(area.box))
        yield [
          z,
          await (keeps ? readRegion(volume, { t: area.t, c, z }, band) : read(area.t, c, z, band))
        ];
    }
  }

  private async *smooth(sigma: PerAxis): AsyncGenerator<[number, Patch]> {
    const { volume, c, area } = this;
    const { box } = area;
    const margin = perAxis((axis) => reachOf(sigma[axis]));
    const depth = margin.z > 0 ? Math.max(SMOOTHED_PLANES, 2 * margin.z) : 1;
    const pixels = Math.max(
      SMOOTHED_VOXELS / Math.min(box.depth, depth + 2 * margin.z),
      4 * margin.y * box.width
    );
    for (const band of bandsOf(box, volume, pixels)) {
      for (let z = box.z; z < box.z + box.depth; z += depth) {
        const core = commonBox({ ...band, z, depth }, box) ?? box;
        const reach = widened(core, margin, box);
        const stack = smoothed(await readStack(volume, area.t, c, reach), sigma, Float64Array);
        for (const plane of planesOf(core)) {
          const start = (core.y - reach.y) * box.width;
          yield [
            plane,
            {
              ...band,
              data: patchOf(stack, reach, plane).data.subarray(
                start,
                start + band.width * band.height
              )
            }
          ];
        }
      }
    }
  }
}
