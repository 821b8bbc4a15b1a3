import { join } from 'node:path';
import { WHOLE, type Place } from '$lib/contract/rehearsal';
import { cellsOver, intersection, wholeOf } from '$lib/imaging/patch';
import { contains, type Rectangle } from '$lib/imaging/plane';
import { Image } from '$lib/ngff/image';
import { slicedVolume } from '$lib/ngff/sliced-volume';
import { columnsAlong, pixelsOf, regionOfArea, regionsIn } from '$lib/ngff/tables/regions';
import { holdsObjects, type Column, type Table } from '$lib/ngff/tables/table';
import type { PyramidLayout } from '$lib/ngff/write/pyramid-writer';
import { tablesOf } from '../../tasks/analysis/derived-image';
import type { Log } from '../../tasks/protocol/declare';
import { movedLabels } from '../../tasks/registration/moved-labels';
import { publishImage, type NewImage } from '../../tasks/shared/publish-image';
import { FIELD_TABLE, type Opened } from './originals';

/** A larger field, such as a whole slide, is previewed in parts. */
const MOST_EDGE = 3000;
const PART_EDGE = 2048;

/** The rectangles that can be previewed, by name. */
export function fieldsOf({ fields, layout }: Opened): Map<string, Rectangle> {
  const whole = wholeOf(layout.size);
  const stated = (fields ? regionsIn(fields, FIELD_TABLE) : []).flatMap(
    ([name, region]): [string, Rectangle][] => {
      const { x, y } = pixelsOf(region, layout);
      return x[1] > x[0] && y[1] > y[0]
        ? [
            [
              name.replace(/^FOV_/, 'Field '),
              { x: x[0], y: y[0], width: x[1] - x[0], height: y[1] - y[0] }
            ]
          ]
        : [];
    }
  );
  const parts = (stated.length > 0 ? stated : [['Field 1', whole] as const]).flatMap(
    ([name, area]): [string, Rectangle][] =>
      Math.max(area.width, area.height) <= MOST_EDGE
        ? [[name, area]]
        : cellsOver({ ...area, x: 0, y: 0 }, { x: PART_EDGE, y: PART_EDGE }).map((cell, i) => [
            `${name}, part ${i + 1}`,
            intersection({ ...cell, x: area.x + cell.x, y: area.y + cell.y }, area) ?? area
          ])
  );
  const isCovered =
    parts.length === 1 && parts[0][1].width * parts[0][1].height === whole.width * whole.height;
  return new Map(isCovered ? parts : [...parts, [WHOLE, whole]]);
}

export function chooseField(fields: Map<string, Rectangle>, { field, near }: Place): string {
  const names = [...fields.keys()];
  const isNear = (name: string): boolean =>
    !!near && name !== WHOLE && contains(fields.get(name) as Rectangle, near);
  return names.find((name) => name === field) ?? names.find(isNear) ?? names[0];
}

function keepRows({ index, columns }: Table, isKept: (row: number) => boolean): Table {
  const keep = (column: Column): Column =>
    ({
      ...column,
      values: Array.from(column.values as ArrayLike<unknown>).filter((_, row) => isKept(row))
    }) as Column;
  return { index: keep(index), columns: columns.map(keep) };
}

/** What lies in `area` of each region, from the area's corner. */
function cutRegions(table: Table, area: Rectangle, t: number, layout: PyramidLayout): Table {
  const regions = regionsIn(table, FIELD_TABLE).map(([, region]) => region);
  const bounds = regionOfArea(area, layout);
  const changed = new Map<string, number[]>([
    ['t_second', regions.map(({ t_second = 0 }) => t_second - t * layout.pixelSize.t)]
  ]);
  const isInside = regions.map(() => true);
  for (const axis of ['x', 'y'] as const) {
    const [start, length] = columnsAlong(axis);
    const from = regions.map((region) =>
      Math.max(0, Number(region[start]) - Number(bounds[start]))
    );
    const lengths = regions.map(
      (region, row) =>
        Math.min(
          Number(bounds[length]),
          Number(region[start]) + Number(region[length]) - Number(bounds[start])
        ) - from[row]
    );
    lengths.forEach((each, row) => (isInside[row] &&= each > layout.pixelSize[axis] / 2));
    changed.set(start, from).set(length, lengths);
  }
  const columns = table.columns.map((column): Column => {
    const values = changed.get(column.name);
    return values ? { name: column.name, kind: 'float', values } : column;
  });
  return keepRows({ ...table, columns }, (row) => isInside[row]);
}

function atTime(table: Table, t: number): Table {
  const times = table.columns.find(({ name }) => name === 'time_index');
  if (!times) return table;
  const { index, columns } = keepRows(table, (row) => Number(times.values[row]) === t);
  const first: Column = {
    name: times.name,
    kind: 'integer',
    values: Array.from(index.values as ArrayLike<unknown>, () => 0)
  };
  return { index, columns: columns.map((column) => (column.name === times.name ? first : column)) };
}

/** Writes one time point of `area` as an image of its own at `path`, with its part of the labels and tables. */
export async function cutField(
  opened: Opened,
  area: Rectangle,
  t: number,
  folder: string,
  path: string,
  log: Log
): Promise<void> {
  const { layout, parts } = opened;
  const span = (start: number, count: number): { start: number; step: number; count: number } => ({
    start,
    step: 1,
    count
  });
  const volume = slicedVolume(opened.volume, {
    t: span(t, 1),
    y: span(area.y, area.height),
    x: span(area.x, area.width)
  });
  const [from, to] = [area, { ...area, x: 0, y: 0 }].map((each) => regionOfArea(each, layout));
  const isStored = parts instanceof Image;
  const objects = isStored
    ? await movedLabels(parts, [[from, to]], volume.size, log, t)
    : { labels: [], tables: [] };
  const others = isStored ? await tablesOf(parts, (info) => !holdsObjects(info), log) : parts;
  const image: NewImage = {
    url: join(folder, path),
    name: path,
    layout: { ...layout, size: volume.size },
    channels: await opened.channels(),
    labels: objects.labels,
    tables: [
      ...others.map((each) =>
        each.info.type === 'roi_table'
          ? { ...each, table: cutRegions(each.table, area, t, layout) }
          : each
      ),
      ...objects.tables.map((each) => ({ ...each, table: atTime(each.table, t) }))
    ],
    overwrite: false,
    write: (writer) => writer.write(volume, {}, log.progress)
  };
  await publishImage(image, log, folder);
  await opened.register(image.url);
}
