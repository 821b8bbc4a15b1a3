import type { PixelType } from '$lib/imaging/pixel-type';
import { groupBy } from '../../shared/group-by';
import type { SourceImage } from '../reader';
import {
  arrangePlanes,
  stopsAlong,
  type Places,
  type PlaneFiles,
  type PlaneRecord
} from '../support/plane-files';
import { ascending, meanStep, sharedNumbers, unevenStepWarnings } from '../support/series';
import type { Detail, ImageRecord, MeasurementRecord } from './metadata';

const twoDigits = (number: number): string => String(number).padStart(2, '0');

const wavelengthIdOf = ({ ActionIndex, Ch }: ImageRecord): string =>
  `A${twoDigits(ActionIndex)}_C${twoDigits(Ch)}`;

const imagesIn = (records: MeasurementRecord[]): ImageRecord[] =>
  records.filter((record) => record.Type === 'IMG');

export type Plane = PlaneRecord & { record: ImageRecord };

/** The planes of each well. */
export function planesOf(
  wells: MeasurementRecord[][],
  locate: (name: string) => Pick<PlaneRecord, 'file' | 'isMissing'>
): Plane[][] {
  // TimePoint may number timelines and not time, so only its order within a channel counts.
  const timesIn = (records: ImageRecord[]): number[] => records.map(({ TimePoint }) => TimePoint);
  const channels = wells.map((records) => groupBy(imagesIn(records), wavelengthIdOf));
  const shared = new Map(
    [
      ...groupBy(
        channels.flatMap((well) => [...well]),
        ([id]) => id
      )
    ].map(([id, all]) => [id, sharedNumbers(all.map(([, records]) => timesIn(records)))])
  );
  return channels.map((well) =>
    [...well].flatMap(([channel, records]) => {
      const times = ascending([...(shared.get(channel) ?? []), ...timesIn(records)]);
      return records.map((record) => ({
        field: record.FieldIndex,
        t: times.indexOf(record.TimePoint),
        channel,
        z: record.ZIndex,
        record,
        ...locate(record.text)
      }));
    })
  );
}

/** The .mrf also lists channels that were not used, so only those that were are looked up. */
function cameraOf({ Ch }: ImageRecord, detail: Detail): Detail['MeasurementChannel'][number] {
  const camera = detail.MeasurementChannel.find((each) => each.Ch === Ch);
  if (camera) return camera;
  throw new Error(
    `MeasurementDetail.mrf does not describe channel ${Ch}. Check that it is from the same acquisition as the images.`
  );
}

export function describeWell(
  records: MeasurementRecord[],
  planes: Plane[],
  places: Places,
  detail: Detail,
  typeOf: (channel: string) => PixelType
): Omit<SourceImage<PlaneFiles>, 'name'> {
  const images = imagesIn(records);
  const depths = stopsAlong('z', planes, places, ({ record }) => record.Z);
  const times = stopsAlong(
    't',
    planes,
    places,
    ({ record }) => Date.parse(record.Time ?? '') / 1000
  );
  const { channels, address } = arrangePlanes(
    planes,
    (channel) => {
      const camera = cameraOf(
        images.find((each) => wavelengthIdOf(each) === channel) ?? images[0],
        detail
      );
      return {
        x: camera.HorizontalPixels,
        y: camera.VerticalPixels,
        pixelType: typeOf(channel),
        pixelSize: {
          t: meanStep(times),
          z: meanStep(depths) ?? 1,
          y: camera.VerticalPixelDimension,
          x: camera.HorizontalPixelDimension
        }
      };
    },
    places
  );
  const fields = [...groupBy(images, ({ FieldIndex }) => FieldIndex)]
    .map(([id, [{ X, Y }]]) => ({ id, x: X, y: -Y }))
    .sort((a, b) => a.id - b.id);
  const skipped = records
    .filter((record) => record.Type === 'ERR')
    .map(({ FieldIndex, text }) => `The microscope skipped field ${FieldIndex}: ${text}`);
  return {
    fields,
    channels,
    address,
    calibrated: true,
    warnings: [...new Set(skipped), ...unevenStepWarnings(depths)]
  };
}
