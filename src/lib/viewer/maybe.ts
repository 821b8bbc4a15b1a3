import * as z from 'zod/mini';

type Maybe<T extends z.ZodMiniType> = z.ZodMiniOptional<z.ZodMiniCatch<z.ZodMiniOptional<T>>>;

/** One bad value in a link costs only that value. */
export const maybe = <T extends z.ZodMiniType>(schema: T): Maybe<T> =>
  z.optional(z.catch(z.optional(schema), undefined));
