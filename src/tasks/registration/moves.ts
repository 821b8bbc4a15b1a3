import { copyOverlap } from '$lib/imaging/patch';
import {
  boxAt,
  commonBox,
  holdsPoint,
  partOfPlane,
  perAxis,
  sizeOf,
  type Box,
  type PerAxis
} from '$lib/imaging/stack';
import type { PerDimension } from '$lib/ngff/axes';
import type { Level } from '$lib/ngff/level';
import type { Region } from '$lib/ngff/tables/regions';
import type { Column, Table } from '$lib/ngff/tables/table';
import type { Volume } from '$lib/ngff/volume';
import { regionReader } from '../analysis/reading';
import { boxOfRegion } from '../analysis/scope';

/** The pixels of `to` come from `offset` further on in the source. */
export interface Move {
  to: Box;
  offset: PerAxis;
}

/** The target decides the shape and the source only the offset, since two boxes that are each rounded can differ in size. */
export function movesOf(
  pairs: [from: Region, to: Region][],
  source: Level,
  size: PerDimension
): Move[] {
  const startOf = (region: Region, axis: keyof PerAxis): number =>
    (region[`${axis}_micrometer`] ?? 0) / source.pixelSize[axis];
  return pairs.flatMap(([from, target]) => {
    const offset = perAxis((axis) =>
      source.size[axis] === 1 ? 0 : Math.round(startOf(from, axis) - startOf(target, axis))
    );
    const available = boxAt(
      perAxis((axis) => -offset[axis]),
      source.size
    );
    const to = commonBox(boxOfRegion(target, { size, pixelSize: source.pixelSize }).box, available);
    return to ? { to, offset } : [];
  });
}

/** Zero outside the moved regions. */
export function movedVolume(source: Volume, size: PerDimension, moves: Move[]): Volume {
  const read = regionReader(source);
  return {
    ...source,
    size,
    async paint({ t, c, z }, target) {
      target.data.fill(0);
      for (const { to, offset } of moves) {
        const part = partOfPlane(to, z, target);
        if (!part) continue;
        const { data } = await read(t, c, z + offset.z, {
          ...part,
          x: part.x + offset.x,
          y: part.y + offset.y
        });
        copyOverlap({ ...part, data }, target);
      }
    }
  };
}

/** Keeps the rows of the objects that are left, and moves their positions with the region that their centres are in. */
export function movedMeasurements(
  { index, columns }: Table,
  isLeft: (id: number) => boolean,
  moves: Move[],
  pixelSize: PerAxis
): Table {
  const rows = Array.from(index.values as ArrayLike<unknown>, (id, row) =>
    isLeft(Number(id)) ? row : []
  ).flat();
  const centres = Object.fromEntries(columns.map(({ name, values }) => [name, values]));
  const sources = moves.map(({ to, offset }) => ({
    offset,
    box: boxAt(
      perAxis((axis) => to[axis] + offset[axis]),
      sizeOf(to)
    )
  }));
  const offsets = rows.map((row) => {
    const centre = perAxis(
      (axis) => Number(centres[`centroid_${axis}`]?.[row] ?? 0) / pixelSize[axis]
    );
    const distanceTo = (box: Box): number =>
      Math.hypot(centre.x - box.x - box.width / 2, centre.y - box.y - box.height / 2);
    const nearest =
      sources.findLast(({ box }) => holdsPoint(box, centre)) ??
      sources.reduce((a, b) => (distanceTo(b.box) < distanceTo(a.box) ? b : a));
    return nearest.offset;
  });
  const pick = (column: Column): Column => {
    const axis = /^(?:centroid|bbox_min|bbox_max)_([xyz])$/.exec(column.name)?.[1] as
      keyof PerAxis | undefined;
    if (column.kind === 'text') return { ...column, values: rows.map((row) => column.values[row]) };
    return {
      ...column,
      values: rows.map(
        (row, i) => column.values[row] - (axis ? offsets[i][axis] * pixelSize[axis] : 0)
      )
    };
  };
  return { index: pick(index), columns: columns.map(pick) };
}
