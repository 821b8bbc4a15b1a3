import { test } from '@playwright/test';
import { dsbF1 } from '../support/f1';
import { sharedIsMissing } from '../support/shared';

test('nuclei of the DSB 2018 images', () => {
  test.skip(sharedIsMissing, 'It needs the images in ../shared.');
  console.log(`DSB 2018: F1 ${dsbF1().toFixed(3)}`);
});
