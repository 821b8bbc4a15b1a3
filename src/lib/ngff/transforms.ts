import { z } from 'zod';

/** A name in early drafts of NGFF 0.6, and an object since. */
const system = z
  .union([z.string(), z.object({ name: z.string().optional() }).transform(({ name }) => name)])
  .nullish();

export const transform = z.object({
  type: z.string().optional(),
  scale: z.array(z.number()).optional(),
  translation: z.array(z.number()).optional(),
  input: system,
  output: system,
  get transformations() {
    return z.array(transform).optional();
  }
});

export type Transform = z.infer<typeof transform>;

/** Sequences are unrolled into their steps. */
export function stepsOf(transforms: Transform[] | null | undefined): Transform[] {
  return (transforms ?? []).flatMap((each) =>
    each.type === 'sequence' ? stepsOf(each.transformations) : each
  );
}

/** Whether the step is an identity, or a scale or a translation with a number for each axis. */
export function isApplicable({ type, scale, translation }: Transform, axes: number): boolean {
  if (scale) return scale.length === axes && scale.every((factor) => factor > 0);
  return translation ? translation.length === axes : type === 'identity';
}

/** The size of a pixel and the place of the first, along each axis, after all the steps. */
export function compose(steps: Transform[], axes: number): { size: number[]; origin: number[] } {
  let [size, origin] = [Array<number>(axes).fill(1), Array<number>(axes).fill(0)];
  for (const { scale, translation } of steps) {
    size = size.map((value, i) => value * (scale?.[i] ?? 1));
    origin = origin.map((value, i) => value * (scale?.[i] ?? 1) + (translation?.[i] ?? 0));
  }
  return { size, origin };
}
