import { digestOf } from '$lib/disk/listing';
import { intersection, type Patch } from '$lib/imaging/patch';
import { commonType, type PixelType } from '$lib/imaging/pixel-type';
import type { Rectangle } from '$lib/imaging/plane';
import type { PerDimension } from '$lib/ngff/axes';
import { BlockCache } from '$lib/ngff/block-cache';
import type { PlanePosition, Volume } from '$lib/ngff/volume';
import { countOf } from '$lib/text/wording';
import { readerFor, type Source } from '../readers/find-source';
import {
  FileFault,
  type ImagePixels,
  type SourceChannel,
  type SourceImage,
  type Spacing
} from '../readers/reader';
import { hasPositions, layOutFields } from './field-layout';

const largest = (values: number[]): number => values.reduce((a, b) => Math.max(a, b), 1);

export const everyChannel = ({ channels }: SourceImage): number[] => channels.map((_, c) => c);

function requireOneCamera(name: string, channels: SourceChannel[]): void {
  const describe = ({ size, pixelSize }: SourceChannel): string =>
    `${size.x}×${size.y} pixels of ${pixelSize.x} µm`;
  // Cameras that are aligned to each other differ in the last digits of their calibration.
  const isAlike = ({ size, pixelSize }: SourceChannel): boolean =>
    size.x === channels[0].size.x &&
    size.y === channels[0].size.y &&
    Math.abs(pixelSize.x / channels[0].pixelSize.x - 1) < 0.01;
  const odd = channels.find((channel) => !isAlike(channel));
  if (!odd) return;
  throw new Error(
    `In ${name}, channel ${channels[0].wavelengthId} has ${describe(channels[0])}, and ${odd.wavelengthId} has ${describe(odd)}. They cannot share an image. Convert them in two steps, with "Only these channels".`
  );
}

/** The shape of the image that some channels of a source's image make, with its fields side by side. */
export class MosaicLayout {
  readonly channels: SourceChannel[];
  /** Of each field. */
  readonly areas: Rectangle[];
  readonly size: PerDimension;
  readonly pixelSize: Spacing;
  readonly pixelType: PixelType;
  readonly isPositioned: boolean;

  constructor(
    readonly image: SourceImage,
    readonly chosen: number[] = everyChannel(image)
  ) {
    const channels = (this.channels = chosen.map((c) => image.channels[c]));
    requireOneCamera(image.name, channels);
    const geometry = { fields: image.fields, ...channels[0] };
    this.isPositioned = hasPositions(geometry);
    this.areas = layOutFields(geometry);
    this.pixelSize = channels[0].pixelSize;
    this.pixelType = commonType(channels.map(({ pixelType }) => pixelType));
    this.size = {
      t: largest(channels.map(({ size }) => size.t)),
      c: channels.length,
      z: largest(channels.map(({ size }) => size.z)),
      y: largest(this.areas.map(({ y, height }) => y + height)),
      x: largest(this.areas.map(({ x, width }) => x + width))
    };
  }

  get warnings(): string[] {
    const { t, z } = this.size;
    const all = this.areas.length * t * z;
    const gaps = this.channels.flatMap(({ wavelengthId, size, planeCount = all }) => {
      if (planeCount === all) return [];
      return planeCount === this.areas.length * t && size.z === 1
        ? `Channel ${wavelengthId} has a single plane. It becomes the first of the ${z}, and the others are black.`
        : `Channel ${wavelengthId} lacks ${countOf(all - planeCount, 'plane')} that the microscope never acquired, which will be black.`;
    });
    const isArranged = this.areas.length > 1 && !this.isPositioned;
    return [
      ...this.image.warnings,
      ...gaps,
      ...(isArranged
        ? ['The positions of the fields are not known, so they are laid out in rows.']
        : [])
    ];
  }
}

/** The pixels of that image. */
export class Mosaic extends MosaicLayout implements Volume {
  readonly block: PerDimension;
  /** With this, what a missing or damaged file held stays black. Without, reading fails. */
  onFault: ((fault: FileFault) => void) | undefined;

  private constructor(
    image: SourceImage,
    chosen: number[] | undefined,
    readonly pixels: ImagePixels
  ) {
    super(image, chosen);
    this.block = pixels.block;
  }

  /** Runs `work` while the image is open. */
  static async use<T>(
    source: Pick<Source, 'format'>,
    image: SourceImage,
    chosen: number[] | undefined,
    work: (mosaic: Mosaic) => T | Promise<T>,
    cache: BlockCache = new BlockCache()
  ): Promise<T> {
    const pixels = await readerFor(image.format ?? source.format).pixels(image, cache);
    try {
      return await work(new Mosaic(image, chosen, pixels));
    } finally {
      pixels.close?.();
    }
  }

  async paint(plane: PlanePosition, target: Patch): Promise<void> {
    target.data.fill(0);
    for (const [field, area] of this.areas.entries()) {
      if (!intersection(area, target)) continue;
      try {
        const seenFromField = { ...target, x: target.x - area.x, y: target.y - area.y };
        await this.pixels.paint({ ...plane, c: this.chosen[plane.c], field }, seenFromField);
      } catch (error) {
        if (!(error instanceof FileFault) || !this.onFault) throw error;
        this.onFault(error);
      }
    }
  }

  faults(): string[] {
    return this.pixels.faults?.(this.chosen) ?? [];
  }

  /** Changes when the pixels may have. */
  async fingerprint(): Promise<string> {
    return digestOf([
      this.image.address,
      this.chosen,
      this.areas,
      this.pixelType,
      await this.pixels.files()
    ]);
  }
}
