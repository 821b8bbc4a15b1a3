import { z } from 'zod';
import { readXml } from '../xml';

const number = z.string().trim().min(1).transform(Number).pipe(z.number());
const count = number.pipe(z.int().min(1));
const length = number.pipe(z.number().positive());

const detail = z.object({
  MeasurementDetail: z.object({
    Title: z.string().optional(),
    RowCount: count.pipe(z.number().max(256)),
    ColumnCount: count.pipe(z.number().max(256)),
    MeasurementChannel: z.array(
      z.object({
        Ch: count,
        HorizontalPixelDimension: length,
        VerticalPixelDimension: length,
        HorizontalPixels: count,
        VerticalPixels: count
      })
    )
  })
});

const place = { Row: count, Column: count, FieldIndex: count };

const imageRecord = z.object({
  Type: z.literal('IMG'),
  ...place,
  Time: z.string().optional(),
  TimePoint: count,
  ZIndex: count,
  ActionIndex: count,
  Ch: count,
  X: number,
  Y: number,
  Z: number,
  /** The file's name. */
  text: z.string().min(1)
});

/** A field that the microscope gave up on, usually because it could not focus. */
const errorRecord = z.object({ Type: z.literal('ERR'), ...place, text: z.string().default('') });

const data = z.object({
  MeasurementData: z.object({
    MeasurementRecord: z.array(z.discriminatedUnion('Type', [imageRecord, errorRecord])).default([])
  })
});

export type Detail = z.infer<typeof detail>['MeasurementDetail'];
export type ImageRecord = z.infer<typeof imageRecord>;
export type MeasurementRecord = ImageRecord | z.infer<typeof errorRecord>;

async function read<T>(file: string, list: string, schema: z.ZodType<T>): Promise<T> {
  const result = schema.safeParse(await readXml(file, [list]));
  if (result.success) return result.data;
  const [{ path }] = result.error.issues;
  const place = path.map((part) => (typeof part === 'number' ? `number ${part + 1}` : part));
  throw new Error(
    `${file} has a missing or unreadable value at ${place.slice(-3).join(' ')}. Use the file as the microscope wrote it.`
  );
}

export async function readDetail(file: string): Promise<Detail> {
  return (await read(file, 'MeasurementChannel', detail)).MeasurementDetail;
}

export async function readRecords(file: string): Promise<MeasurementRecord[]> {
  return (await read(file, 'MeasurementRecord', data)).MeasurementData.MeasurementRecord;
}
