import { cellsOver, wholeOf } from './patch';
import { crop, type Pixels, type Plane } from './plane';
import { quantile } from './quantile';
import { correctShorts, PART } from './vectors';

/** Fields are compared in this many blocks each way. */
const GRID = 16;
/** With fewer fields, cells would show in a surface that can bend more. */
export const ENOUGH_FIELDS = 8;
const REWEIGHTINGS = 5;

/** The logarithm of a smooth profile: a polynomial of x and y, which both run from −1 to 1 across a field. */
export interface ProfileModel {
  degree: number;
  coefficients: number[];
}

function termsAt(x: number, y: number, degree: number): number[] {
  const terms: number[] = [];
  for (let down = 0; down <= degree; down++) {
    for (let across = 0; across + down <= degree; across++) terms.push(x ** across * y ** down);
  }
  return terms;
}

const positionOf = (index: number, count: number): number => (2 * index + 1) / count - 1;

/** The logarithm of each block's median above `background`, less the field's typical one. NaN where there is no light. */
export function blockLevels(field: Plane, background: number): Float64Array {
  const edge = (index: number, length: number): number => Math.floor((index * length) / GRID);
  const levels = Float64Array.from(
    cellsOver(wholeOf({ x: GRID, y: GRID }), { x: 1, y: 1 }),
    ({ column, row }) => {
      const [x, y] = [edge(column, field.width), edge(row, field.height)];
      const block = crop(field, {
        x,
        y,
        width: Math.max(1, edge(column + 1, field.width) - x),
        height: Math.max(1, edge(row + 1, field.height) - y)
      });
      const level = quantile(block.data, 0.5) - background;
      return level > 0 ? Math.log(level) : NaN;
    }
  );
  const typical = quantile(levels.filter(Number.isFinite), 0.5);
  return levels.map((level) => level - typical);
}

/** Solves a small symmetric system, whose right side is the last column, by elimination. */
function solve(rows: number[][]): number[] {
  for (const [i, pivot] of rows.entries()) {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[i] / pivot[i];
      pivot.forEach((value, j) => (row[j] -= factor * value));
    }
  }
  return rows.map((row, i) => row[rows.length] / row[i]);
}

/** From the `blockLevels` of many fields. Undefined if too little of them has any light. */
export function fitProfile(fields: Float64Array[]): ProfileModel | undefined {
  const degree = fields.length >= ENOUGH_FIELDS ? 4 : 2;
  const points = Array.from({ length: GRID * GRID }, (_, i) => i).flatMap((i) => {
    const known = fields.map((levels) => levels[i]).filter(Number.isFinite);
    const terms = termsAt(
      positionOf(i % GRID, GRID),
      positionOf(Math.floor(i / GRID), GRID),
      degree
    );
    const level =
      (quantile(known, 0.5) -
        quantile(
          known.map((each) => -each),
          0.5
        )) /
      2;
    return known.length > 0 ? { terms, level, weight: 1 } : [];
  });
  if (2 * points.length < GRID * GRID) return undefined;
  let coefficients: number[] = [];
  for (let round = 0; round < REWEIGHTINGS; round++) {
    const sumOf = (value: (point: (typeof points)[number]) => number): number =>
      points.reduce((sum, point) => sum + point.weight * value(point), 0);
    coefficients = solve(
      points[0].terms.map((_, i, all) => [
        ...all.map((_, j) => sumOf(({ terms }) => terms[i] * terms[j])),
        sumOf(({ terms, level }) => terms[i] * level)
      ])
    );
    // Blocks far from the surface hold a colony or dust, and count for less in the next round.
    const misfits = points.map(({ terms, level }) =>
      Math.abs(terms.reduce((rest, term, i) => rest - term * coefficients[i], level))
    );
    const scale = 3 * quantile(misfits, 0.5) + 1e-9;
    points.forEach((point, i) => (point.weight = 1 / (1 + (misfits[i] / scale) ** 2)));
  }
  return coefficients.every(Number.isFinite) ? { degree, coefficients } : undefined;
}

export function drawProfile(
  { degree, coefficients }: ProfileModel,
  width: number,
  height: number
): Plane<Float64Array> {
  const data = new Float64Array(width * height);
  for (let y = 0; y < height; y++) {
    // Along one row it is a polynomial of x alone.
    const powers = new Float64Array(degree + 1);
    for (let down = 0, i = 0; down <= degree; down++) {
      for (let across = 0; across + down <= degree; across++)
        powers[across] += coefficients[i++] * positionOf(y, height) ** down;
    }
    for (let x = 0; x < width; x++) {
      const position = positionOf(x, width);
      let sum = 0;
      for (let power = degree; power >= 0; power--) sum = sum * position + powers[power];
      data[y * width + x] = Math.exp(sum);
    }
  }
  return { data, width, height };
}

/** Scales a flat field, in place, so that its brightest pixel is 1. */
export function normaliseProfile({ data }: Plane<Float64Array>): void {
  let brightest = 0;
  for (let i = 0; i < data.length; i++) if (data[i] > brightest) brightest = data[i];
  for (let i = 0; i < data.length; i++) data[i] /= brightest;
}

export interface Correction {
  flat: Float64Array;
  dark: Pixels | undefined;
  offset: number;
  /** The largest value that the pixels can have. */
  highest: number;
}

/** Corrects `count` pixels from `at` on, which lie at `inField` in their field. Integers are truncated. Gives how many clipped. */
export function correctRow(
  data: Pixels,
  at: number,
  inField: number,
  count: number,
  { flat, dark, offset, highest }: Correction
): number {
  const isUsual = data instanceof Uint16Array && !dark && offset === (offset & 65535);
  const quick = isUsual ? Math.min(PART, count & ~7) : 0;
  let clipped = isUsual
    ? correctShorts(data.subarray(at, at + quick), flat.subarray(inField, inField + quick), offset)
    : 0;
  for (let i = quick; i < count; i++) {
    const light = data[at + i] - offset - (dark ? dark[inField + i] : 0);
    let value = (light < 0 ? 0 : light) / flat[inField + i];
    if (value > highest) {
      value = highest;
      clipped++;
    }
    data[at + i] = value;
  }
  return clipped;
}
