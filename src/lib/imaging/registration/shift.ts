import { holdsFloats, typeRange } from '../plane';
import {
  commonBox,
  perAxis,
  sizeOf,
  SPACE_AXES,
  voxelsIn,
  wholeBox,
  boxAt,
  type PerAxis,
  type Stack
} from '../stack';
import { fourierTransform } from './fourier';

// A shift is what must be added to a position in the moving image to give its position in the reference.

type Values = Stack<Float64Array>;

const CANDIDATES = 8;
/** A match over less of the smaller image may be chance. */
const LEAST_OVERLAP = 0.2;
const CHANCE = 0.1;
const MOST_STEPS = 64;

/** Stretches the values between two quantiles over the type's range, as scikit-image's `rescale_intensity` does. */
export function rescaled(stack: Stack, lower: number, upper: number): Values {
  const data = Float64Array.from(stack.data, (value) => (Number.isFinite(value) ? value : 0));
  const sorted = data.toSorted();
  const [low, high] = [lower, upper].map((share) => {
    const rank = share * (sorted.length - 1);
    return (
      sorted[Math.floor(rank)] + (rank % 1) * (sorted[Math.ceil(rank)] - sorted[Math.floor(rank)])
    );
  });
  // Where objects fill less than the share that is clipped, the quantiles are equal.
  const span = (high > low ? high : sorted[sorted.length - 1]) - low || 1;
  const isWhole = !holdsFloats(stack.data);
  const top = isWhole ? typeRange(stack.data)[1] : 1;
  for (let i = 0; i < data.length; i++) {
    const value = Math.min(1, Math.max(0, (data[i] - low) / span)) * top;
    data[i] = isWhole ? Math.floor(value) : value;
  }
  return { ...stack, data };
}

/** Writes a stack into the real or imaginary parts of a larger one. What it leaves is its mean, which makes no edge. */
function lay(
  { data, width, height, depth }: Values,
  size: PerAxis,
  complex: Float64Array,
  part: number
): void {
  const mean = data.reduce((sum, value) => sum + value, 0) / data.length;
  for (let i = part; i < complex.length; i += 2) complex[i] = mean;
  for (let z = 0, from = 0; z < depth; z++) {
    for (let y = 0; y < height; y++) {
      for (let x = 0, to = 2 * (z * size.y + y) * size.x + part; x < width; x++, to += 2)
        complex[to] = data[from++];
    }
  }
}

/** The phase correlation for every shift, which wraps around at `size`. */
function correlate(reference: Values, moving: Values, size: PerAxis): Float64Array {
  const count = size.x * size.y * size.z;
  // One transform serves both images, since each is real.
  const [both, product] = [new Float64Array(2 * count), new Float64Array(2 * count)];
  lay(reference, size, both, 0);
  lay(moving, size, both, 1);
  const lengths = [size.x, size.y, size.z];
  fourierTransform(both, lengths);
  for (let z = 0, at = 0; z < size.z; z++) {
    for (let y = 0; y < size.y; y++) {
      const mirrorRow = (((size.z - z) % size.z) * size.y + ((size.y - y) % size.y)) * size.x;
      for (let x = 0; x < size.x; x++, at += 2) {
        const mirror = 2 * (mirrorRow + ((size.x - x) % size.x));
        const [a, b] = [both[at] + both[mirror], both[at + 1] - both[mirror + 1]];
        const [c, d] = [both[at + 1] + both[mirror + 1], both[mirror] - both[at]];
        const length = Math.max(Math.sqrt((a * a + b * b) * (c * c + d * d)), 1e-13);
        // The conjugate, so that a forward transform inverts it.
        product[at] = (a * c + b * d) / length;
        product[at + 1] = (a * d - b * c) / length;
      }
    }
  }
  fourierTransform(product, lengths);
  return new Float64Array(count).map((_, i) => Math.abs(product[2 * i]));
}

/** The shifts with the highest phase correlation, best first. */
function likelyShifts(reference: Values, moving: Values, count: number): PerAxis[] {
  const size = perAxis((axis) => Math.max(sizeOf(reference)[axis], sizeOf(moving)[axis]));
  const scores = correlate(reference, moving, size);
  const best: number[] = [];
  for (let i = 0; i < scores.length; i++) {
    if (best.length === count && scores[i] <= scores[best[count - 1]]) continue;
    best.push(i);
    best.sort((a, b) => scores[b] - scores[a]).splice(count);
  }
  return best.map((i) => {
    const at = {
      x: i % size.x,
      y: Math.floor(i / size.x) % size.y,
      z: Math.floor(i / (size.x * size.y))
    };
    return perAxis((axis) => (at[axis] > size[axis] >> 1 ? at[axis] - size[axis] : at[axis]));
  });
}

/** Pearson's correlation where the two overlap after the shift. NaN if that is too little, or constant. */
function similarity(reference: Values, moving: Values, shift: PerAxis): number {
  const box = commonBox(wholeBox(sizeOf(reference)), boxAt(shift, sizeOf(moving)));
  if (!box || voxelsIn(box) < LEAST_OVERLAP * Math.min(voxelsIn(reference), voxelsIn(moving)))
    return NaN;
  let [a, b, aa, bb, ab] = [0, 0, 0, 0, 0];
  const [first, second] = [reference.data, moving.data];
  for (let z = box.z; z < box.z + box.depth; z++) {
    for (let y = box.y; y < box.y + box.height; y++) {
      const row = (z * reference.height + y) * reference.width;
      const other = ((z - shift.z) * moving.height + y - shift.y) * moving.width - shift.x;
      for (let x = box.x; x < box.x + box.width; x++) {
        const u = first[row + x];
        const v = second[other + x];
        a += u;
        b += v;
        aa += u * u;
        bb += v * v;
        ab += u * v;
      }
    }
  }
  const n = voxelsIn(box);
  const spread = (n * aa - a * a) * (n * bb - b * b);
  return spread > 0 ? (n * ab - a * b) / Math.sqrt(spread) : NaN;
}

export interface Match {
  shift: PerAxis;
  similarity: number;
}

/** Moves a pixel at a time for as long as the images become more alike. */
export function improveShift(reference: Values, moving: Values, start: PerAxis): Match {
  const tried = new Set<string>();
  let best = { shift: start, similarity: similarity(reference, moving, start) };
  for (let [round, from] = [0, { ...start }]; round < MOST_STEPS && from !== best.shift; round++) {
    from = best.shift;
    tried.add(Object.values(from).join());
    for (const axis of SPACE_AXES.filter((each) => sizeOf(reference)[each] > 1)) {
      for (const shift of [-1, 1].map((step) => ({ ...from, [axis]: from[axis] + step }))) {
        const key = Object.values(shift).join();
        const score = tried.has(key) ? NaN : similarity(reference, moving, shift);
        tried.add(key);
        if (score > best.similarity) best = { shift, similarity: score };
      }
    }
  }
  return best;
}

/** Dust and the edges of a field give peaks too, so several are tried on the images themselves. */
function candidatesFor(reference: Values, moving: Values): { peak: Match; best: Match } {
  const matches = likelyShifts(reference, moving, CANDIDATES).map((shift) => ({
    shift,
    similarity: similarity(reference, moving, shift)
  }));
  return {
    peak: matches[0],
    best: matches.reduce((a, b) =>
      b.similarity > a.similarity || Number.isNaN(a.similarity) ? b : a
    )
  };
}

export const bestShift = (reference: Values, moving: Values): Match =>
  improveShift(reference, moving, candidatesFor(reference, moving).best.shift);

/** The highest peak, as in Fractal, unless another makes the images over twice as alike. */
export function peakShift(reference: Values, moving: Values): Match {
  const { peak, best } = candidatesFor(reference, moving);
  return best.similarity > 2 * Math.max(peak.similarity || 0, CHANCE) ? best : peak;
}
