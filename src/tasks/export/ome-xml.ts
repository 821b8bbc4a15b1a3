import { randomUUID } from 'node:crypto';
import { XMLBuilder } from 'fast-xml-parser';
import type { PixelType } from '$lib/imaging/pixel-type';
import type { Image } from '$lib/ngff/image';
import { version } from '../../../package.json';
import { inSeconds } from '../readers/support/series';

const NAMESPACE = 'http://www.openmicroscopy.org/Schemas/OME/2016-06';
const TYPE_NAMES: Partial<Record<PixelType, string>> = { float32: 'float', float64: 'double' };

const attributes = (values: Record<string, unknown>): Record<string, unknown> =>
  Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) =>
      value === undefined ? [] : [[`@_${name}`, value]]
    )
  );

/** A TIFF's description is ASCII, and XML has no way to write control characters. */
const inAscii = (xml: string): string =>
  xml
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ')
    .replace(/[^ -~]/gu, (character) => `&#${character.codePointAt(0)};`);

/** Describes a TIFF whose pages run through z, then the channels, then time. */
export function omeXmlOf(
  { finest, channels, multiscale }: Image,
  name: string,
  pixelType: PixelType
): string {
  const { size, pixelSize } = finest;
  const { axes, dimensions, calibrated } = multiscale;
  const timeUnit = axes[dimensions.indexOf('t')]?.unit;
  const length = (axis: 'x' | 'y' | 'z'): number | undefined =>
    calibrated && dimensions.includes(axis) && pixelSize[axis] > 0 ? pixelSize[axis] : undefined;
  const pixels = {
    ...attributes({
      ID: 'Pixels:0',
      DimensionOrder: 'XYZCT',
      Type: TYPE_NAMES[pixelType] ?? pixelType,
      BigEndian: 'false',
      SizeX: size.x,
      SizeY: size.y,
      SizeZ: size.z,
      SizeC: size.c,
      SizeT: size.t,
      PhysicalSizeX: length('x'),
      PhysicalSizeY: length('y'),
      PhysicalSizeZ: length('z'),
      TimeIncrement: timeUnit ? inSeconds(pixelSize.t, timeUnit) : undefined
    }),
    Channel: channels.map(({ index, label, color }) =>
      attributes({
        ID: `Channel:0:${index}`,
        Name: label,
        Color: parseInt(`${color}FF`, 16) | 0,
        SamplesPerPixel: 1
      })
    ),
    TiffData: attributes({ IFD: 0, PlaneCount: size.t * size.c * size.z })
  };
  const document = {
    '?xml': attributes({ version: '1.0', encoding: 'UTF-8' }),
    OME: {
      ...attributes({
        xmlns: NAMESPACE,
        'xmlns:xsi': 'http://www.w3.org/2001/XMLSchema-instance',
        'xsi:schemaLocation': `${NAMESPACE} ${NAMESPACE}/ome.xsd`,
        UUID: `urn:uuid:${randomUUID()}`,
        Creator: `Platework ${version}`
      }),
      Image: { ...attributes({ ID: 'Image:0', Name: name }), Pixels: pixels }
    }
  };
  return inAscii(
    new XMLBuilder({
      ignoreAttributes: false,
      suppressEmptyNode: true,
      suppressBooleanAttributes: false
    }).build(document)
  );
}
