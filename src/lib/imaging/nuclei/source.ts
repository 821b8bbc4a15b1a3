import type { Plane } from '../plane';

/** An image, and what is known about which of its pixels were really acquired. */
export interface Source extends Plane {
  zeroIsPadding: boolean;
}

/** Shorter stretches of zeros are dark noise. */
const SHORTEST_GAP = 8;
/** The outline of a nucleus does not follow a row or a column for this long. */
const STRAIGHT_EDGE = 32;

export function inspectSource(image: Plane): Source {
  const { data, width, height } = image;
  return { data, width, height, zeroIsPadding: hasPadding(image) };
}

export function isAcquired(value: number, zeroIsPadding: boolean): boolean {
  return Number.isFinite(value) && !(zeroIsPadding && value === 0);
}

/**
 * Zero is either the padding of a stitched well or a true black background. Padding is made of
 * rectangles, so most of its outline is straight.
 */
function hasPadding({ data, width, height }: Plane): boolean {
  if (!data.includes(0)) return false;
  const sides = [
    outlineOfZeros(data, width, height, 1, width),
    outlineOfZeros(data, height, width, width, 1)
  ];
  return 2 * (sides[0].straight + sides[1].straight) > sides[0].total + sides[1].total;
}

/** Measures the edges of zero areas that are met when walking along each line of an image. */
function outlineOfZeros(
  data: Plane['data'],
  length: number,
  lineCount: number,
  step: number,
  spacing: number
): { straight: number; total: number } {
  const lastLine = new Int32Array(length).fill(-2);
  const run = new Uint32Array(length);
  let straight = 0;
  let total = 0;
  const noteEdge = (line: number, position: number): void => {
    run[position] = lastLine[position] === line - 1 ? run[position] + 1 : 1;
    lastLine[position] = line;
    total++;
    if (run[position] === STRAIGHT_EDGE) straight += STRAIGHT_EDGE;
    if (run[position] > STRAIGHT_EDGE) straight++;
  };
  for (let line = 0; line < lineCount; line++) {
    const first = line * spacing;
    // A gap long enough to count cannot fit between two probes.
    for (let probe = 0; probe < length; probe += SHORTEST_GAP) {
      if (data[first + probe * step] !== 0) continue;
      let start = probe;
      while (start > 0 && data[first + (start - 1) * step] === 0) start--;
      while (probe < length && data[first + probe * step] === 0) probe++;
      if (probe - start < SHORTEST_GAP) continue;
      if (start > 0) noteEdge(line, start);
      if (probe < length) noteEdge(line, probe);
    }
  }
  return { straight, total };
}
