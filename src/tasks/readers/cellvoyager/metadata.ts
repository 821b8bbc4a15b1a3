import { z } from 'zod';
import type { Survey } from '../support/survey';
import { count, length, number } from '../support/xml';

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

export function readDetail(file: string, survey: Survey): Detail {
  return survey.xml(file, ['MeasurementChannel'], detail).MeasurementDetail;
}

export function readRecords(file: string, survey: Survey): MeasurementRecord[] {
  return survey.xml(file, ['MeasurementRecord'], data).MeasurementData.MeasurementRecord;
}
