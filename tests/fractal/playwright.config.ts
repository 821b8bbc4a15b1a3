import { defineConfig } from '@playwright/test';
import config from '../../playwright.config';

export default defineConfig({
  ...config,
  testDir: '.',
  // Playwright empties this folder as it starts, and the browser tests may be running too.
  outputDir: '../../.cache/fractal-results',
  timeout: 480_000
});
