import type { Plane } from './plane';

/** Intensity statistics, by Welford's method: a sum of squares would lose digits on bright, flat objects. */
export class Intensities {
  count = 0;
  min = Infinity;
  max = -Infinity;
  private sum = 0;
  private runningMean = 0;
  private squaredDeviations = 0;

  add(value: number): void {
    const deviation = value - this.runningMean;
    this.runningMean += deviation / ++this.count;
    this.squaredDeviations += deviation * (value - this.runningMean);
    this.sum += value;
    this.min = Math.min(this.min, value);
    this.max = Math.max(this.max, value);
  }

  get mean(): number {
    return this.sum / this.count;
  }

  /** Of the population, as scikit-image gives it. */
  get std(): number {
    return Math.sqrt(this.squaredDeviations / this.count);
  }
}

/** Where an object lies along one axis, in pixel indices. */
export class Extent {
  first = Infinity;
  last = -Infinity;
  private sum = 0;
  private pixels = 0;

  /** Records `pixels` pixels that are spread evenly from `first` to `last`. */
  add(first: number, last: number, pixels: number): void {
    this.first = Math.min(this.first, first);
    this.last = Math.max(this.last, last);
    this.sum += ((first + last) / 2) * pixels;
    this.pixels += pixels;
  }

  get centre(): number {
    return this.sum / this.pixels;
  }

  get length(): number {
    return this.last - this.first + 1;
  }
}

export interface LabelledObject {
  id: number;
  pixels: number;
  x: Extent;
  y: Extent;
  z: Extent;
  /** One entry for each channel. */
  intensities: Intensities[];
}

/** Gathers every object's size, place and intensities in one pass over each plane. */
export class ObjectStats {
  private readonly found = new Map<number, LabelledObject>();

  addPlane(labels: Plane, z: number, channels: Plane[] = []): void {
    const { data, width, height } = labels;
    for (let y = 0; y < height; y++) {
      const row = y * width;
      for (let start = 0, end = 1; start < width; start = end++) {
        const id = data[row + start];
        while (end < width && data[row + end] === id) end++;
        if (id === 0) continue;
        const object = this.found.get(id) ?? this.begin(id, channels.length);
        const pixels = end - start;
        object.pixels += pixels;
        object.x.add(start, end - 1, pixels);
        object.y.add(y, y, pixels);
        object.z.add(z, z, pixels);
        for (let c = 0; c < channels.length; c++) {
          const [values, intensities] = [channels[c].data, object.intensities[c]];
          for (let x = start; x < end; x++) intensities.add(values[row + x]);
        }
      }
    }
  }

  /** In order of id. */
  get objects(): LabelledObject[] {
    return [...this.found.values()].sort((a, b) => a.id - b.id);
  }

  private begin(id: number, channels: number): LabelledObject {
    const intensities = Array.from({ length: channels }, () => new Intensities());
    const object = {
      id,
      pixels: 0,
      x: new Extent(),
      y: new Extent(),
      z: new Extent(),
      intensities
    };
    this.found.set(id, object);
    return object;
  }
}
