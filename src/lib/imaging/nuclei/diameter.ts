import { gaussianBlur } from '../gaussian';
import type { Plane, Rectangle } from '../plane';
import { quantile, weightedMedian } from '../quantile';
import { upwardCurvature } from './curvature';
import { detect, withoutFaint, type Candidate } from './detect';
import { noiseAfterBlur } from './noise';
import { halve, readPatch } from './patch';
import { debrisArea, discDiameter } from './shape';
import type { Source } from './source';
import { tilesOf } from './tiles';

const WINDOW = 1024;
const OCTAVES = 6;
const BLOB_SIGMA = 1.5;
/** In standard deviations of the blurred image, which are about twice those of the response. */
const BLOB_SIGNIFICANCE = 2.5;
/** Between outline (1) and area (2): speckles must not win by number, nor colonies by size. */
const SIZE_WEIGHT = 1.5;

/** Trials only measure areas, so they can work at a coarser scale than the final pass. */
const TRIAL_DIAMETER = 14;
const SMALLEST_DIAMETER = 5;
const TOLERANCE = 0.05;
const MOST_ROUNDS = 5;
const MOST_WINDOWS = 4;
const ENOUGH_NUCLEI = 150;

interface Scale {
  diameter: number;
  score: number;
  /** The windows with the most blobs of this size come first. */
  windows: Rectangle[];
}

/** The diameter of the typical nucleus in pixels, or undefined if nothing looks like one. */
export function estimateDiameter(source: Source): number | undefined {
  for (const scale of rankScales(source)) {
    const diameter = refine(source, scale);
    if (diameter !== undefined) return diameter;
  }
  return undefined;
}

/** Sizes an octave apart, starting with the one that has the most and the strongest blobs. */
function rankScales(source: Source): Scale[] {
  const windows = tilesOf(source, WINDOW).map(({ area }) => ({
    area,
    blobs: findBlobs(source, area)
  }));
  const scales = Array.from({ length: OCTAVES }, (_, octave) => {
    const diameter = 2 * Math.SQRT2 * BLOB_SIGMA * 2 ** (octave + 1);
    // The cap keeps a few brilliant specks of dust from outvoting the nuclei.
    const cap = quantile(
      windows.flatMap(({ blobs }) => blobs[octave]),
      0.9
    );
    const ranked = windows
      .map(({ area, blobs }) => ({
        area,
        score:
          diameter ** SIZE_WEIGHT *
          blobs[octave].reduce((sum, blob) => sum + Math.min(blob, cap), 0)
      }))
      .filter(({ score }) => score > 0)
      .sort((a, b) => b.score - a.score);
    const score = ranked.reduce((sum, window) => sum + window.score, 0);
    return { diameter, score, windows: ranked.map(({ area }) => area) };
  });
  return scales.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score);
}

/** For each octave, the strength of every blob that stands out from the noise. */
function findBlobs(source: Source, area: Rectangle): number[][] {
  const patch = readPatch(source, area, 2);
  let level: Plane<Float32Array> = patch;
  return Array.from({ length: OCTAVES }, (_, octave) => {
    const smooth = gaussianBlur(level, BLOB_SIGMA);
    level = halve(level);
    const block = 2 ** octave;
    return blobStrengths(
      smooth,
      (x, y) =>
        BLOB_SIGNIFICANCE *
        noiseAfterBlur(patch.noise.near(x * block, y * block) / block, BLOB_SIGMA)
    );
  });
}

function blobStrengths(
  smooth: Plane<Float32Array>,
  least: (x: number, y: number) => number
): number[] {
  const { width, height } = smooth;
  const response = new Float32Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      response[y * width + x] = -(BLOB_SIGMA ** 2) * upwardCurvature(smooth, x, y);
    }
  }
  const beats = (pixel: number, step: number): boolean =>
    response[pixel] > response[pixel - step] && response[pixel] >= response[pixel + step];
  const isPeak = (pixel: number): boolean =>
    beats(pixel, 1) && beats(pixel, width) && beats(pixel, width - 1) && beats(pixel, width + 1);
  const strengths: number[] = [];
  for (let pixel = 0; pixel < response.length; pixel++) {
    const value = response[pixel];
    if (!(value > 0 && isPeak(pixel))) continue;
    if (value > least(pixel % width, Math.floor(pixel / width))) strengths.push(value);
  }
  return strengths;
}

/** Segments a sample at the guessed size and measures the result, until the two agree. */
function refine(source: Source, scale: Scale): number | undefined {
  let { diameter } = scale;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const sample = sampleNuclei(source, scale.windows, diameter);
    if (sample.length === 0) return undefined;
    // Weighting by area keeps numerous small debris from setting the size.
    const typicalArea = weightedMedian(
      sample,
      ({ area }) => area,
      ({ area }) => area
    );
    const guess = diameter;
    diameter = Math.max(SMALLEST_DIAMETER, discDiameter(typicalArea));
    if (Math.abs(diameter / guess - 1) < TOLERANCE) break;
  }
  return diameter;
}

function sampleNuclei(source: Source, windows: Rectangle[], diameter: number): Candidate[] {
  const binning = Math.max(1, Math.round(diameter / TRIAL_DIAMETER));
  const settings = { diameter, binning, sensitivity: 0.5, splitting: 0.5 };
  const sample: Candidate[] = [];
  for (const window of windows.slice(0, MOST_WINDOWS)) {
    for (const candidate of detect(source, window, settings).candidates) {
      if (candidate.area >= debrisArea(diameter)) sample.push(candidate);
    }
    if (sample.length >= ENOUGH_NUCLEI) break;
  }
  return withoutFaint(sample, settings.sensitivity);
}
