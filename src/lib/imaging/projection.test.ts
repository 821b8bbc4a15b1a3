import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Projection, PROJECTION_METHODS } from './projection';

const clip = (value) => Math.max(-32768, Math.min(32767, value));
const sum = (values) => values.reduce((a, b) => a + b);
const BY_HAND = {
  maximum: (values) => Math.max(...values),
  minimum: (values) => Math.min(...values),
  mean: (values) => Math.trunc(sum(values) / values.length) + 0,
  sum: (values) => clip(sum(values))
};

test.each(PROJECTION_METHODS)('the %s is that of each pixel through the stack', (method) => {
  const stacks = fc.array(fc.int16Array({ minLength: 6, maxLength: 6 }), { minLength: 1 });
  const property = fc.property(stacks, (stack) => {
    const result = new Int16Array(6);
    const projection = new Projection(method, result);
    stack.forEach((values) => projection.add(values));
    const clippedPixels = projection.finish();
    const columns = Array.from(result, (_, i) => stack.map((data) => data[i]));
    expect(result).toEqual(Int16Array.from(columns, BY_HAND[method]));
    expect(clippedPixels).toBe(
      method === 'sum' ? columns.filter((values) => clip(sum(values)) !== sum(values)).length : 0
    );
  });
  fc.assert(property, { seed: 1 });
});
