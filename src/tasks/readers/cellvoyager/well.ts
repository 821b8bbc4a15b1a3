import type { PixelType } from '$lib/imaging/pixel-type';
import { groupBy } from '../../shared/group-by';
import type { SourceImage } from '../reader';
import { arrangePlanes, type PlaneFiles, type PlaneRecord } from '../support/plane-files';
import { ascending, longestOf, meanStep, unevenStepWarnings } from '../support/series';
import type { Detail, ImageRecord, MeasurementRecord } from './metadata';

const twoDigits = (number: number): string => String(number).padStart(2, '0');

const wavelengthIdOf = ({ ActionIndex, Ch }: ImageRecord): string =>
  `A${twoDigits(ActionIndex)}_C${twoDigits(Ch)}`;

const imagesIn = (records: MeasurementRecord[]): ImageRecord[] =>
  records.filter((record) => record.Type === 'IMG');

/** The longest series of records that differ only along the axis that is not named. */
function seriesAt(records: ImageRecord[], fixed: 'TimePoint' | 'ZIndex'): ImageRecord[] {
  return longestOf(
    groupBy(records, (r) => `${r.FieldIndex} ${wavelengthIdOf(r)} ${r[fixed]}`).values()
  );
}

export function planesOf(
  records: MeasurementRecord[],
  locate: (name: string) => Pick<PlaneRecord, 'file' | 'isMissing'>
): PlaneRecord[] {
  return [...groupBy(imagesIn(records), wavelengthIdOf)].flatMap(([channel, ofChannel]) => {
    // TimePoint may number timelines and not time, so only its order within a channel counts.
    const times = ascending(ofChannel.map(({ TimePoint }) => TimePoint));
    return ofChannel.map(({ FieldIndex, TimePoint, ZIndex, text }) => ({
      field: FieldIndex,
      t: times.indexOf(TimePoint),
      channel,
      z: ZIndex,
      ...locate(text)
    }));
  });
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
  planes: PlaneRecord[],
  detail: Detail,
  typeOf: (channel: string) => PixelType
): Omit<SourceImage<PlaneFiles>, 'name'> {
  const images = imagesIn(records);
  const depths = seriesAt(images, 'TimePoint').map(({ Z }) => Z);
  const times = seriesAt(images, 'ZIndex').map(({ Time }) => Date.parse(Time ?? '') / 1000);
  const { channels, address } = arrangePlanes(planes, (channel) => {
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
        z: meanStep(depths),
        y: camera.VerticalPixelDimension,
        x: camera.HorizontalPixelDimension
      }
    };
  });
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
