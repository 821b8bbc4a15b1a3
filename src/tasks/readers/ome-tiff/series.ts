import { isPixelType, type PixelType } from '$lib/imaging/pixel-type';
import { micrometresPerUnit } from '$lib/ngff/axes';
import { MOST_PLANES } from '../files/tiff-file';
import type { Field } from '../reader';
import { colourName, type ChannelFacts, type PlaneRecord } from '../support/plane-files';
import { inSeconds, meanStep, tidy } from '../support/series';
import type { OmeImage } from './ome-xml';

type Pixels = OmeImage['Pixels'];
export type Locate = (
  uuid: Pixels['TiffData'][number]['UUID']
) => Pick<PlaneRecord, 'file' | 'isMissing'>;

/** One `Image` of the metadata, which is a whole image or one field of a well. */
export interface Series {
  name?: string;
  planes: Omit<PlaneRecord, 'field'>[];
  channels: Map<string, ChannelFacts>;
  calibrated: boolean;
  position: Omit<Field, 'id'>;
}

const TYPE_NAMES = new Map([
  ['float', 'float32'],
  ['double', 'float64'],
  ['bit', 'uint8']
]);

function inMicrometres(value: number | undefined, unit = 'µm'): number | undefined {
  const factor = micrometresPerUnit({ name: '', unit: unit.replace('Å', 'angstrom') });
  return value === undefined || !factor ? undefined : tidy(value * factor, 15);
}

/** Positions have no default unit, but writers that leave it out mean µm. */
export const positionOf = (stated: Pixels['Plane'][number] = {}): Series['position'] => ({
  x: inMicrometres(stated.PositionX, stated.PositionXUnit),
  y: inMicrometres(stated.PositionY, stated.PositionYUnit)
});

/** From a signed number that holds red, green, blue and alpha. White is only the schema's default. */
function colourOf(rgba: number | undefined): string | undefined {
  const hex = ((rgba ?? 0) >>> 8).toString(16).padStart(6, '0').toUpperCase();
  return hex === '000000' || hex === 'FFFFFF' ? undefined : hex;
}

function pixelTypeOf({ Type = 'uint16' }: Pixels, file: string): PixelType {
  const type = TYPE_NAMES.get(Type.toLowerCase()) ?? Type.toLowerCase();
  if (isPixelType(type)) return type;
  throw new Error(`${file} holds ${Type} values, which are not pixels that Platework can convert.`);
}

/** A `TiffData` names a first plane and page, and both then count on in the order of the dimensions. */
function planesOf(pixels: Pixels, samples: number, locate: Locate): Series['planes'] {
  const sizes = { Z: pixels.SizeZ, C: pixels.SizeC / samples, T: pixels.SizeT };
  const order = [...pixels.DimensionOrder.slice(2)] as (keyof typeof sizes)[];
  const strides = {
    [order[0]]: 1,
    [order[1]]: sizes[order[0]],
    [order[2]]: sizes[order[0]] * sizes[order[1]]
  };
  const total = sizes.Z * sizes.C * sizes.T;
  const runs = pixels.TiffData.length > 0 ? pixels.TiffData : [{ FirstZ: 0, FirstC: 0, FirstT: 0 }];
  const pages = new Map<number, Pick<PlaneRecord, 'file' | 'isMissing' | 'page'>>();
  for (const { IFD, FirstZ, FirstC, FirstT, PlaneCount, UUID } of runs as Pixels['TiffData']) {
    if (FirstZ >= sizes.Z || FirstC >= sizes.C || FirstT >= sizes.T) continue;
    const first = FirstZ * strides.Z + FirstC * strides.C + FirstT * strides.T;
    const count = Math.min(total - first, PlaneCount || (IFD === undefined ? total : 1));
    const place = locate(UUID);
    for (let i = 0; i < count; i++) pages.set(first + i, { ...place, page: (IFD ?? 0) + i });
  }
  return [...pages].flatMap(([plane, page]) => {
    const [z, c, t] = (['Z', 'C', 'T'] as const).map(
      (axis) => Math.floor(plane / strides[axis]) % sizes[axis]
    );
    return Array.from({ length: samples }, (_, sample) => ({
      ...page,
      t,
      z,
      channel: `ch${c * samples + sample + 1}`,
      ...(samples > 1 && { sample })
    }));
  });
}

function intervalOf({ TimeIncrement, TimeIncrementUnit, Plane }: Pixels): number | undefined {
  const firsts = Plane.filter(({ TheZ, TheC }) => TheZ === Plane[0].TheZ && TheC === Plane[0].TheC);
  return (
    inSeconds(TimeIncrement, TimeIncrementUnit) ??
    meanStep(
      firsts.map(({ TheT = 0, DeltaT, DeltaTUnit }) => [TheT, inSeconds(DeltaT, DeltaTUnit) ?? NaN])
    )
  );
}

export function readSeries(
  { Name, Pixels: pixels }: OmeImage,
  file: string,
  locate: Locate
): Series {
  const samples = pixels.Channel[0]?.SamplesPerPixel ?? 1;
  if (pixels.SizeZ * pixels.SizeC * pixels.SizeT > MOST_PLANES || pixels.SizeC % samples !== 0) {
    throw new Error(
      `${file} describes ${pixels.SizeC} channels, ${pixels.SizeZ} planes and ${pixels.SizeT} time points, which cannot be right. Save it again.`
    );
  }
  const x = inMicrometres(pixels.PhysicalSizeX, pixels.PhysicalSizeXUnit);
  const shared = {
    x: pixels.SizeX,
    y: pixels.SizeY,
    pixelType: pixelTypeOf(pixels, file),
    pixelSize: {
      t: intervalOf(pixels),
      z: inMicrometres(pixels.PhysicalSizeZ, pixels.PhysicalSizeZUnit) ?? 1,
      y: inMicrometres(pixels.PhysicalSizeY, pixels.PhysicalSizeYUnit) ?? x ?? 1,
      x: x ?? 1
    }
  };
  const channels = Array.from({ length: pixels.SizeC }, (_, c): [string, ChannelFacts] => {
    const { Name, Fluor, Color } = pixels.Channel[Math.floor(c / samples)] ?? {};
    const look =
      samples > 1
        ? colourName(c % samples, samples)
        : { label: Name ?? Fluor, color: colourOf(Color) };
    return [`ch${c + 1}`, { ...shared, ...look }];
  });
  return {
    name: Name,
    planes: planesOf(pixels, samples, locate),
    channels: new Map(channels),
    calibrated: x !== undefined,
    position: positionOf(pixels.Plane[0])
  };
}
