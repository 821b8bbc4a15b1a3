import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { encodeTiff } from './tiff';

/** Numbers count from 1, and positions are in µm, as the microscope has them. */
export interface AcquiredPlane {
  place: {
    Row: number;
    Column: number;
    FieldIndex: number;
    ZIndex: number;
    Ch: number;
    TimePoint: number;
  };
  position: { X: number; Y: number; Z: number };
  pixels: Uint16Array;
}

export interface Camera {
  width: number;
  height: number;
  pixelSize: number;
}

const padded = (number: number, digits: number): string => String(number).padStart(digits, '0');

function element(name: string, attributes: object, content: string): string {
  const spelt = Object.entries(attributes).map(([key, value]) => ` bts:${key}="${value}"`);
  return `<bts:${name}${spelt.join('')}>${content}</bts:${name}>`;
}

function document(name: string, attributes: object, children: string[]): string {
  const root = element(name, { Version: '1.0', ...attributes }, `\n${children.join('\n')}\n`);
  const namespace = ' xmlns:bts="http://www.yokogawa.co.jp/BTS/BTSSchema/1.0">';
  return `<?xml version="1.0" encoding="utf-8"?>\n${root.replace('>', namespace)}\n`;
}

/** Writes planes of a 96-well plate as a CellVoyager would. `title` must need no escaping in XML. */
export async function writeCellVoyager(
  folder: string,
  title: string,
  { width, height, pixelSize }: Camera,
  planes: Iterable<AcquiredPlane>
): Promise<void> {
  await mkdir(folder, { recursive: true });
  const records: string[] = [];
  const channels = new Set<number>();
  for (const { place, position, pixels } of planes) {
    const well = String.fromCharCode(64 + place.Row) + padded(place.Column, 2);
    const name = `${title}_${well}_T${padded(place.TimePoint, 4)}F${padded(place.FieldIndex, 3)}L01A01Z${padded(place.ZIndex, 2)}C${padded(place.Ch, 2)}.tif`;
    await writeFile(join(folder, name), encodeTiff(pixels, width));
    const attributes = { Type: 'IMG', TimelineIndex: 1, ActionIndex: 1, ...place, ...position };
    records.push(element('MeasurementRecord', attributes, name));
    channels.add(place.Ch);
  }
  const camera = {
    HorizontalPixelDimension: pixelSize,
    VerticalPixelDimension: pixelSize,
    HorizontalPixels: width,
    VerticalPixels: height,
    InputBitDepth: 16
  };
  const cameras = [...channels].map((Ch) => element('MeasurementChannel', { Ch, ...camera }, ''));
  const detail = document(
    'MeasurementDetail',
    { Title: title, RowCount: 8, ColumnCount: 12 },
    cameras
  );
  await writeFile(join(folder, 'MeasurementDetail.mrf'), detail);
  await writeFile(join(folder, 'MeasurementData.mlf'), document('MeasurementData', {}, records));
}
