import { z } from 'zod';
import { MOST_LINES } from '../support/plate-grid';
import { count, element, index, length, number, optional, readXml } from '../support/xml';

const text = optional(z.string().min(1));
const list = <Shape extends z.ZodRawShape>(
  shape: Shape
): z.ZodDefault<z.ZodArray<ReturnType<typeof element<Shape>>>> =>
  z.array(element(shape)).default([]);
const line = index.pipe(z.number().max(MOST_LINES - 1));

const pixels = z.object({
  DimensionOrder: z.enum(['XYZCT', 'XYZTC', 'XYCTZ', 'XYCZT', 'XYTCZ', 'XYTZC']),
  SizeX: count,
  SizeY: count,
  SizeZ: count,
  SizeC: count,
  SizeT: count,
  Type: text,
  PhysicalSizeX: optional(length),
  PhysicalSizeY: optional(length),
  PhysicalSizeZ: optional(length),
  PhysicalSizeXUnit: text,
  PhysicalSizeYUnit: text,
  PhysicalSizeZUnit: text,
  TimeIncrement: optional(length),
  TimeIncrementUnit: text,
  Channel: list({
    Name: text,
    Fluor: text,
    Color: optional(number),
    SamplesPerPixel: optional(count)
  }),
  Plane: list({
    TheT: optional(index),
    TheZ: optional(index),
    TheC: optional(index),
    DeltaT: optional(number),
    DeltaTUnit: text,
    PositionX: optional(number),
    PositionY: optional(number),
    PositionXUnit: text,
    PositionYUnit: text
  }),
  TiffData: list({
    IFD: index.optional(),
    FirstZ: index.default(0),
    FirstC: index.default(0),
    FirstT: index.default(0),
    PlaneCount: index.optional(),
    UUID: element({ FileName: text, text }).optional()
  })
});

const image = z.object({ ID: text, Name: text, Pixels: pixels });

const plate = element({
  Name: text,
  Rows: optional(count),
  Columns: optional(count),
  PlateAcquisition: list({ Name: text, WellSampleRef: list({ ID: text }) }),
  Well: list({
    Row: line,
    Column: line,
    WellSample: list({
      ID: text,
      PositionX: optional(number),
      PositionY: optional(number),
      PositionXUnit: text,
      PositionYUnit: text,
      ImageRef: element({ ID: text }).optional()
    })
  })
});

const document = z.object({
  OME: element({
    UUID: text,
    BinaryOnly: element({ MetadataFile: z.string() }).optional(),
    Image: z.array(image).default([]),
    Plate: z.array(plate).default([])
  })
});

const LISTS = [
  'Image',
  'Channel',
  'Plane',
  'TiffData',
  'Plate',
  'PlateAcquisition',
  'WellSampleRef',
  'Well',
  'WellSample'
];

export type Ome = z.infer<typeof document>['OME'];
export type OmeImage = z.infer<typeof image>;
export type OmePlate = z.infer<typeof plate>;

export const readOme = (bytes: Uint8Array, file: string): Ome =>
  readXml(bytes, file, LISTS, document).OME;

export const holdsOme = (description: Uint8Array): boolean =>
  /^[^<]{0,10}<.*?(?<=<|<\w{1,9}:)OME[\s>]/s.test(
    Buffer.from(description.subarray(0, 2048)).toString('latin1')
  );
