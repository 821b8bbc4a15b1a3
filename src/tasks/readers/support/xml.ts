import { z } from 'zod';
import { parseXml } from '$lib/text/xml';

export const number = z.string().trim().min(1).transform(Number).pipe(z.number());
export const index = number.pipe(
  z
    .int()
    .min(0)
    .max(2 ** 31)
);
export const count = number.pipe(
  z
    .int()
    .min(1)
    .max(2 ** 31)
);
export const length = number.pipe(z.number().positive());

/** For a value that a reader can do without. */
export const optional = <T>(schema: z.ZodType<T>): z.ZodOptional<z.ZodType<T | undefined>> =>
  schema.optional().catch(undefined).optional();

/** An element with neither attributes nor content is parsed as text. */
export const element = <Shape extends z.ZodRawShape>(
  shape: Shape
): z.ZodType<z.output<z.ZodObject<Shape>>> =>
  z.preprocess((value) => (typeof value === 'string' ? { text: value } : value), z.object(shape));

export function parsedAs<T>(
  schema: z.ZodType<T>,
  value: unknown,
  file: string,
  within: PropertyKey[] = []
): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const place = [...within, ...result.error.issues[0].path].map((part) =>
    typeof part === 'number' ? `number ${part + 1}` : part
  );
  throw new Error(
    `${file} has a missing or unreadable value at ${place.slice(-3).join(' ')}. Use the file as the microscope wrote it.`
  );
}

/** The elements named in `lists` are always arrays. */
export function readXml<T>(
  bytes: Uint8Array,
  file: string,
  lists: string[],
  schema: z.ZodType<T>
): T {
  return parsedAs(schema, parseXml(bytes, file, lists, 'Copy it again from the microscope.'), file);
}
