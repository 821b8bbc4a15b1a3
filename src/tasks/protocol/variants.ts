import { z } from 'zod';

type Variant<Type extends string, Shape extends z.ZodRawShape> = z.ZodObject<
  { type: z.ZodDefault<z.ZodLiteral<Type>> } & Shape
>;

/** One form of an argument that has several. Fractal requires each to be a definition, which the id makes it. */
export const variant = <Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  title: string,
  shape: Shape
): Variant<Type, Shape> =>
  z
    .strictObject({ type: z.literal(type).default(type as never), ...shape })
    .meta({ title, id: type }) as never;

/** What a form needs to tell the variants apart. */
export function discriminatorOf(variants: readonly z.ZodType[]): object {
  const types = variants.map((each) => String(each.meta()?.id));
  return {
    propertyName: 'type',
    mapping: Object.fromEntries(types.map((type) => [type, `#/$defs/${type}`]))
  };
}
