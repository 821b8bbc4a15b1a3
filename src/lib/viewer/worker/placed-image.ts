import type { Rectangle } from '$lib/imaging/plane';
import { DIMENSIONS, type Dimension } from '$lib/ngff/axes';
import { channelKey, readChannels, type Channel } from '$lib/ngff/channels';
import { isLabelImage, readLabelColors } from '$lib/ngff/label-colors';
import { Pyramid } from '$lib/ngff/pyramid';
import { spanOf, type Slice, type Span } from '$lib/ngff/slices';
import type { Point } from '../scene';
import { Memo } from './memo';
import type { Resolutions } from './resolutions';

export interface LabelImage {
  levels: Resolutions;
  colors: ReturnType<typeof readLabelColors>;
}

/** What an image needs of the scene that it is in. */
export interface Surroundings {
  well: string;
  /** From the store's root. */
  path: string;
  slices: Slice[];
  corner(): Point;
  /** The physical width of a scene pixel. */
  unit(): number;
  openLabel(name: string, pyramid: Pyramid): Promise<Resolutions>;
  onLabels(names: string[]): void;
}

/** An image at its place in the scene, cut to the slices that were asked for. */
export class PlacedImage {
  readonly channels: Channel[];
  /** For what else is opened from it on demand. */
  readonly memo = new Memo();
  /** Its name as a layer, if it is a label image that was opened by itself. */
  readonly ownLabel: string | undefined;
  private cut: { of: object; spans: Record<Dimension, Span> } | undefined;

  constructor(
    readonly levels: Resolutions,
    readonly place: Surroundings
  ) {
    const { group } = levels.pyramid;
    const { start, step, count } = this.spans.c;
    const all = readChannels(group, levels.finest.size.c);
    this.ownLabel = isLabelImage(group) ? group.store.location.split('/').at(-1) : undefined;
    this.channels = this.ownLabel
      ? []
      : Array.from({ length: count }, (_, i) => all[start + i * step]);
  }

  get spans(): Record<Dimension, Span> {
    const { finest, pyramid } = this.levels;
    if (this.cut?.of === finest) return this.cut.spans;
    const { dimensions, axes } = pyramid.multiscale;
    const { slices } = this.place;
    if (slices.length > axes.length) {
      throw new Error(
        `The slices name ${slices.length} axes, but the image has ${axes.length}: ${axes.map(({ name }) => name).join(', ')}.`
      );
    }
    const spans = DIMENSIONS.map((dimension) => [
      dimension,
      spanOf(
        slices[dimensions.indexOf(dimension)] ?? { step: 1 },
        finest.size[dimension],
        dimension
      )
    ]);
    this.cut = { of: finest, spans: Object.fromEntries(spans) };
    return this.cut.spans;
  }

  get area(): Rectangle {
    const length = (axis: 'x' | 'y'): number => this.spans[axis].count * this.pitch(axis);
    return { ...this.place.corner(), width: length('x'), height: length('y') };
  }

  /** Scene pixels from each shown pixel to the next. */
  pitch(axis: 'x' | 'y'): number {
    return (
      Math.abs(this.spans[axis].step) * (this.levels.finest.pixelSize[axis] / this.place.unit())
    );
  }

  /** A function from a position in the scene to one in the image's finest pixels. */
  toPixels(axis: 'x' | 'y'): (position: number) => number {
    const { start, step } = this.spans[axis];
    const [corner, pitch] = [this.place.corner()[axis], this.pitch(axis)];
    return (position) => {
      const shown = (position - corner) / pitch;
      const whole = Math.floor(shown);
      return start + whole * step + (shown - whole);
    };
  }

  /** The part of the scene that a rectangle of the image's finest pixels covers. */
  toScene({ x, y, width, height }: Rectangle): Rectangle {
    const along = (axis: 'x' | 'y', from: number, length: number): [number, number] => {
      const { start, step } = this.spans[axis];
      const first = step > 0 ? from - start : start + 1 - from - length;
      const scale = this.pitch(axis) / Math.abs(step);
      return [this.place.corner()[axis] + first * scale, length * scale];
    };
    const [[left, wide], [top, high]] = [along('x', x, width), along('y', y, height)];
    return { x: left, y: top, width: wide, height: high };
  }

  channelIndex(key: string): number | undefined {
    return this.channels.find((channel) => channelKey(channel) === key)?.index;
  }

  tableNames(): Promise<string[]> {
    return this.memo.once('table names', () => this.levels.pyramid.tableNames());
  }

  labelNames(): Promise<string[]> {
    return this.memo.once('labels', async () => {
      const names = this.ownLabel ? [this.ownLabel] : await this.levels.pyramid.labelNames();
      this.place.onLabels(names);
      return names;
    });
  }

  async label(name: string): Promise<LabelImage | undefined> {
    if (!(await this.labelNames()).includes(name)) return undefined;
    return this.memo.once(`labels/${name}`, async () => {
      const { pyramid } = this.levels;
      const levels = this.ownLabel
        ? this.levels
        : await this.place.openLabel(name, new Pyramid(await pyramid.labelGroup(name)));
      return { levels, colors: readLabelColors(levels.pyramid.group) };
    });
  }
}
