import type { DisplayRange } from './contrast';
import { tallyInBins } from './histogram';
import { bodyOf, type BodySearch } from './normalisation';

interface Output {
  output_lower: number;
  output_upper: number;
}

type Stance = { stance: 'standard' | 'aggressive' } & BodySearch;

export type IntensityStep =
  | { type: 'absolute_value' }
  | { type: 'add' | 'multiply' | 'exponent'; amount: number }
  | { type: 'clip'; lower?: number; upper?: number }
  | ({ type: 'rescale' } & Output)
  | ({ type: 'normalise' } & Stance)
  | ({ type: 'normalise_about_centre'; centre: number; independent: boolean } & Stance & Output);

/** Gives `visit` all the values, in any number of parts, each with how often it occurs. It can be called again. */
export type WeightedScan = (
  visit: (values: Float64Array, weights?: Float64Array) => void
) => Promise<void>;

/** Changes the values in place. */
export type Transform = (values: Float64Array) => void;

const each =
  (change: (value: number) => number): Transform =>
  (values) => {
    for (let i = 0; i < values.length; i++) values[i] = change(values[i]);
  };

const clamp = (value: number, lower: number, upper: number): number =>
  Math.min(upper, Math.max(lower, value));

/** Of the finite values, as `measure` gives them. With a `floor`, the range starts there and lesser values are left out. */
async function boundsOf(
  scan: WeightedScan,
  stance: Stance | undefined,
  measure = (value: number): number => value,
  floor?: number
): Promise<DisplayRange> {
  const range = { start: floor ?? Infinity, end: floor ?? -Infinity };
  const measured = (values: Float64Array): Float64Array =>
    values.map((value) => (measure(value) > (floor ?? -Infinity) ? measure(value) : NaN));
  await scan((values) => {
    for (const value of measured(values)) {
      if (value < range.start && value > -Infinity) range.start = value;
      if (value > range.end && value < Infinity) range.end = value;
    }
  });
  if (stance?.stance !== 'aggressive' || !(range.end > range.start)) return range;
  const counts = new Float64Array(stance.steps);
  await scan((values, weights) =>
    tallyInBins(measured(values), counts, range.start, range.end, weights)
  );
  return bodyOf(counts, range, stance);
}

/** A constant image goes to the lower bound. */
function stretch({ start, end }: DisplayRange, { output_lower, output_upper }: Output): Transform {
  const span = end > start ? end - start : Infinity;
  return each(
    (value) => output_lower + clamp((value - start) / span, 0, 1) * (output_upper - output_lower)
  );
}

/** The centre goes to the middle of the output. */
async function aboutCentre(
  scan: WeightedScan,
  step: Extract<IntensityStep, { centre: number }>
): Promise<Transform> {
  const { centre, output_lower, output_upper } = step;
  const reachOf = async (sign: number): Promise<number> =>
    (await boundsOf(scan, step, (value) => sign * (value - centre), 0)).end;
  const whole = step.independent ? undefined : await boundsOf(scan, step);
  const shared = whole && Math.max(centre - whole.start, whole.end - centre);
  const [below, above] = [shared ?? (await reachOf(-1)), shared ?? (await reachOf(1))];
  return each((value) => {
    const share = clamp((value - centre) / ((value < centre ? below : above) || Infinity), -1, 1);
    return output_lower + ((share + 1) / 2) * (output_upper - output_lower);
  });
}

async function fitStep(step: IntensityStep, scan: WeightedScan): Promise<Transform> {
  switch (step.type) {
    case 'absolute_value':
      return each(Math.abs);
    case 'add':
      return each((value) => value + step.amount);
    case 'multiply':
      return each((value) => value * step.amount);
    case 'exponent':
      return each((value) => value ** step.amount);
    case 'clip':
      return each((value) => clamp(value, step.lower ?? -Infinity, step.upper ?? Infinity));
    case 'rescale':
      return stretch(await boundsOf(scan, undefined), step);
    case 'normalise':
      return stretch(await boundsOf(scan, step), { output_lower: 0, output_upper: 1 });
    case 'normalise_about_centre':
      return aboutCentre(scan, step);
  }
}

/** Fits each step to the values as the steps before it leave them. */
export async function fitSteps(steps: IntensityStep[], scan: WeightedScan): Promise<Transform> {
  const fitted: Transform[] = [];
  const apply: Transform = (values) => fitted.forEach((transform) => transform(values));
  const scanChanged: WeightedScan = (visit) =>
    scan((values, weights) => {
      const changed = values.slice();
      apply(changed);
      visit(changed, weights);
    });
  for (const step of steps) fitted.push(await fitStep(step, scanChanged));
  return apply;
}
