import { expect, test } from 'vitest';
import { quantile, weightedMedian } from './quantile';

test('quantile sorts by number and rounds down', () => {
  expect([0, 0.5, 1].map((fraction) => quantile([10, 9, 100, 2], fraction))).toEqual([2, 9, 100]);
  expect(quantile([], 0.5)).toBe(0);
});

test('weightedMedian follows the weight, not the count', () => {
  expect(weightedMedian([1, 50, 1, 40, 1, 1, 45], Number, Number)).toBe(45);
  expect(weightedMedian([], Number, Number)).toBe(0);
});
