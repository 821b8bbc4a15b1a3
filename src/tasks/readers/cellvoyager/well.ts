import { join } from 'node:path';
import { countOf } from '$lib/contract/text';
import { crop } from '$lib/imaging/plane';
import { groupBy } from '../../shared/group-by';
import type { SourcePlane, SourceWell } from '../reader';
import { readTiff } from '../tiff';
import type { Detail, ImageRecord, MeasurementRecord } from './metadata';

interface Source {
  detail: Detail;
  folder: string;
  locate(name: string): string | undefined;
}

const twoDigits = (number: number): string => String(number).padStart(2, '0');

const wavelengthIdOf = ({ ActionIndex, Ch }: ImageRecord): string =>
  `A${twoDigits(ActionIndex)}_C${twoDigits(Ch)}`;

const ascending = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);

const keyOf = ({ field, t, c, z }: SourcePlane): string => `${field} ${t} ${c} ${z}`;

/** The gaps between neighbours in the longest series of records that differ only along one axis. */
function stepsAlong(
  records: ImageRecord[],
  otherAxis: 'TimePoint' | 'ZIndex',
  valueOf: (record: ImageRecord) => number
): number[] {
  const series = groupBy(records, (r) => `${r.FieldIndex} ${wavelengthIdOf(r)} ${r[otherAxis]}`);
  const longest = [...series.values()].reduce((a, b) => (b.length > a.length ? b : a));
  const values = ascending(longest.map(valueOf));
  return values.slice(1).map((value, i) => value - values[i]);
}

/** Rounded, because subtracting stage positions leaves noise such as 0.30000000000000004. */
function meanStep(steps: number[]): number {
  const mean = steps.reduce((sum, step) => sum + step, 0) / steps.length;
  return mean > 0 ? Number(mean.toPrecision(6)) : 1;
}

/** The camera settings of the channels that were acquired. The .mrf also lists unused ones. */
function cameraOf(images: ImageRecord[], detail: Detail): Detail['MeasurementChannel'][number] {
  const cameras = ascending(images.map(({ Ch }) => Ch)).map((number) => {
    const camera = detail.MeasurementChannel.find(({ Ch }) => Ch === number);
    if (camera) return camera;
    throw new Error(
      `MeasurementDetail.mrf does not describe channel ${number}. Check that it is from the same acquisition as the images.`
    );
  });
  return cameras[0];
}

export function describeWell(
  records: MeasurementRecord[],
  { detail, folder, locate }: Source
): Omit<SourceWell, 'name' | 'row' | 'column'> {
  const images = records.filter((record) => record.Type === 'IMG');
  const byChannel = groupBy(images, wavelengthIdOf);
  const wavelengthIds = [...byChannel.keys()].sort();
  const fields = [...groupBy(images, ({ FieldIndex }) => FieldIndex)]
    .map(([id, [{ X, Y }]]) => ({ id, x: X, y: -Y }))
    .sort((a, b) => a.id - b.id);
  const zIndices = ascending(images.map(({ ZIndex }) => ZIndex));

  const planes = new Map<string, ImageRecord>();
  let timePoints = 1;
  for (const [wavelengthId, ofChannel] of byChannel) {
    // TimePoint may number timelines and not time, so only its order within a channel counts.
    const times = ascending(ofChannel.map(({ TimePoint }) => TimePoint));
    timePoints = Math.max(timePoints, times.length);
    for (const record of ofChannel) {
      const key = keyOf({
        field: fields.findIndex(({ id }) => id === record.FieldIndex),
        t: times.indexOf(record.TimePoint),
        c: wavelengthIds.indexOf(wavelengthId),
        z: zIndices.indexOf(record.ZIndex)
      });
      const twin = planes.get(key);
      if (twin && twin.text !== record.text) {
        throw new Error(
          `MeasurementData.mlf lists both ${twin.text} and ${record.text} as the same plane of the same field. Remove one of the two records.`
        );
      }
      planes.set(key, record);
    }
  }

  const warnings = records
    .filter((record) => record.Type === 'ERR')
    .map(({ FieldIndex, text }) => `The microscope skipped field ${FieldIndex}: ${text}`);
  const absent = fields.length * timePoints * wavelengthIds.length * zIndices.length - planes.size;
  if (absent > 0) warnings.push(`${countOf(absent, 'plane')} never acquired will be left black.`);
  const zSteps = stepsAlong(images, 'TimePoint', ({ Z }) => Z);
  const zStep = meanStep(zSteps);
  // Stage positions are rounded to 0.1 µm.
  if (zSteps.some((step) => Math.abs(step - zStep) > 0.11)) {
    warnings.push(`The z planes are unevenly spaced. Their mean step, ${zStep} µm, is recorded.`);
  }

  const camera = cameraOf(images, detail);
  const [width, height] = [camera.HorizontalPixels, camera.VerticalPixels];
  return {
    fields,
    wavelengthIds,
    size: { t: timePoints, z: zIndices.length, y: height, x: width },
    pixelSize: {
      t: meanStep(stepsAlong(images, 'ZIndex', ({ Time }) => Date.parse(Time ?? '') / 1000)),
      z: zStep,
      y: camera.VerticalPixelDimension,
      x: camera.HorizontalPixelDimension
    },
    warnings,
    files: [...planes.values()].map(({ text }) => locate(text) ?? join(folder, text)),
    async read(position, region) {
      const name = planes.get(keyOf(position))?.text;
      if (name === undefined) return undefined;
      const file = locate(name);
      if (!file) {
        throw new Error(`${name} is missing from ${folder}. Copy it again from the microscope.`);
      }
      const plane = await readTiff(file, width, height);
      return region ? crop(plane, region) : plane;
    }
  };
}
