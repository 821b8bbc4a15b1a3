import type { Measurement } from './scene';

/** Integers in full, and other numbers to about four digits. */
export function formatValue(value: number | string): string {
  if (typeof value === 'string' || Number.isInteger(value)) return String(value);
  if (Number.isNaN(value)) return '–';
  return Math.abs(value) >= 100 ? value.toFixed(1) : value.toPrecision(4);
}

/** To a multiple of 10 to the `power`, without the noise that multiplying back would add. */
export const roundToPower = (value: number, power: number): number =>
  Number(`${Math.round(value / 10 ** power)}e${power}`);

/** A pixel's value, with the seven digits that a 32-bit float holds. */
export function formatRaw(value: number | string): string {
  return String(
    typeof value === 'string' || Number.isInteger(value) ? value : Number(value.toPrecision(7))
  );
}

/** Some writers give a label image only a number for a name. */
export const objectName = (label: string, id: string): string =>
  `${/^\d+$/.test(label) ? 'Object' : label} ${id}`;

/** The longest round length that fits in `room` screen pixels. */
export function scaleBar(
  screenPixelsPerPixel: number,
  micrometresPerPixel: number | undefined,
  room: number
): { width: number; text: string } {
  const perScreenPixel = (micrometresPerPixel ?? 1) / screenPixelsPerPixel;
  const power = 10 ** Math.floor(Math.log10(room * perScreenPixel));
  const length = power * ([5, 2].find((factor) => factor * power <= room * perScreenPixel) ?? 1);
  const [factor, unit] =
    micrometresPerPixel === undefined
      ? [1, 'px']
      : length >= 1000
        ? [1e-3, 'mm']
        : length < 1
          ? [1e3, 'nm']
          : [1, 'µm'];
  return {
    width: length / perScreenPixel,
    text: `${Number((length * factor).toPrecision(1))} ${unit}`
  };
}

const PLAIN_NAMES = new Map([
  ['area', 'Area'],
  ['num_pixels', 'Pixels'],
  ['equivalent_diameter_area', 'Diameter'],
  ['axis_major_length', 'Long axis'],
  ['axis_minor_length', 'Short axis'],
  ['perimeter', 'Perimeter'],
  ['eccentricity', 'Eccentricity'],
  ['solidity', 'Solidity'],
  ['centroid_x', 'Centroid x'],
  ['centroid_y', 'Centroid y'],
  ['centroid_z', 'Centroid z'],
  ['parent_label', 'Parent'],
  ['cell_count', 'Cells']
]);

/** They would make the card under the pointer too tall. The table has them. */
const DETAILS =
  /^(bbox_m..+|area_(bbox|convex|filled)|feret_diameter_max|euler_number|perimeter_crofton|orientation|extent|region|time_index)$/;

export interface ArrangedMeasurements {
  general: [name: string, text: string][];
  statistics: string[];
  /** A row for each channel, with a cell for each statistic. */
  intensities: [channel: string, cells: string[]][];
}

/** Columns named like `intensity_mean-DAPI` become a grid, and the others a list. */
export function arrangeMeasurements(measurements: Measurement[]): ArrangedMeasurements {
  const general = new Map<string, string>();
  const channels = new Map<string, Map<string, string>>();
  for (const { name, value, unit } of measurements) {
    const [, statistic, channel] = /^intensity_([a-z]+)-(.+)$/.exec(name) ?? [];
    if (channel)
      channels.set(
        channel,
        (channels.get(channel) ?? new Map()).set(statistic, formatValue(value))
      );
    else if (!DETAILS.test(name))
      general.set(
        PLAIN_NAMES.get(name) ?? name,
        [formatValue(value), unit].filter(Boolean).join(' ')
      );
  }
  const statistics = [...new Set([...channels.values()].flatMap((row) => [...row.keys()]))];
  return {
    general: [...general],
    statistics,
    intensities: [...channels].map(([channel, row]) => [
      channel,
      statistics.map((name) => row.get(name) ?? '')
    ])
  };
}
