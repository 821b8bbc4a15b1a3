import type { Plane, Rectangle } from '../plane';
import { weightedMedian } from '../quantile';
import { gatherEvidence } from './evidence';
import { findForeground } from './foreground';
import { noiseAfterBlur } from './noise';
import { readPatch } from './patch';
import type { Source } from './source';
import { splitClumps } from './split';

export interface Settings {
  diameter: number;
  sensitivity: number;
  splitting: number;
  binning: number;
}

/** An object that stands out from the noise. Its centre and area are in pixels of the source. */
export interface Candidate {
  id: number;
  x: number;
  y: number;
  area: number;
  /** Mean intensity above the background. */
  brightness: number;
}

export interface Detection {
  /** At the binned scale. It also holds ids that did not become candidates. */
  labels: Plane<Uint32Array>;
  idCount: number;
  candidates: Candidate[];
}

// In standard deviations of the noise: for one smoothed pixel, for the mean of an object, and for
// an object of any size, since a large one would make the slightest unevenness significant.
const PIXEL_SIGNIFICANCE = 5;
const OBJECT_SIGNIFICANCE = 6;
const LEAST_PROMINENCE = 1.5;

/** In pixels of the source. Anything that fades more slowly is illumination, not a nucleus. */
const BLURRIEST_EDGE = 64;
/** In diameters. It takes over where smoothing alone would widen an edge to that limit. */
const BLURRIEST_EDGE_OF_LARGE_NUCLEI = 0.3;
/** More than half, because a strip along the seam of two fields is steep on one side. */
const STEEP_SHARE = 0.6;
/** Prominence as a share of brightness. The top of a dome of illumination has next to none. */
const LEAST_RELIEF = 0.05;
/** Of the typical brightness. */
const FAINT_SHARE = 0.2;

/** Finds the objects in one area of the image. */
export function detect(source: Source, area: Rectangle, settings: Settings): Detection {
  const { binning, sensitivity, splitting } = settings;
  const diameter = settings.diameter / binning;
  const strictness = 2 ** (0.5 - sensitivity);
  const patch = readPatch(source, area, binning);
  const foreground = findForeground(patch, diameter, PIXEL_SIGNIFICANCE * strictness);
  const nuclei = splitClumps(foreground, diameter, splitting);
  const widestEdge = Math.min(
    diameter,
    Math.max(BLURRIEST_EDGE / binning, BLURRIEST_EDGE_OF_LARGE_NUCLEI * diameter)
  );

  const evidence = gatherEvidence(nuclei, foreground, patch.acquired, widestEdge);
  const candidates = evidence.flatMap(({ shape, brightness, prominence, steepShare }, id) => {
    if (shape.area === 0 || steepShare < STEEP_SHARE) return [];
    const { centre } = shape;
    const noise = patch.noise.near(centre.x, centre.y);
    const leastProminence = Math.max(
      LEAST_PROMINENCE * noiseAfterBlur(noise, foreground.sigma),
      (OBJECT_SIGNIFICANCE * noise) / Math.sqrt(shape.area)
    );
    if (prominence <= strictness * Math.max(leastProminence, LEAST_RELIEF * brightness)) return [];
    const x = area.x + (centre.x + 0.5) * binning - 0.5;
    const y = area.y + (centre.y + 0.5) * binning - 0.5;
    return [{ id, x, y, area: shape.area * binning ** 2, brightness }];
  });
  return { labels: nuclei.labels, idCount: nuclei.count, candidates };
}

/** Drops what is far dimmer than the typical object: cytoplasm, haze and ghosts out of focus. */
export function withoutFaint(candidates: Candidate[], sensitivity: number): Candidate[] {
  // By area alone wide haze would set the standard, and by total light one speck of dust would.
  const typical = weightedMedian(
    candidates,
    ({ brightness }) => brightness,
    ({ area, brightness }) => area * Math.sqrt(brightness)
  );
  const least = typical * FAINT_SHARE * 4 ** (1 - 2 * sensitivity);
  return candidates.filter(({ brightness }) => brightness >= least);
}
