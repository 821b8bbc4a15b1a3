import { defineConfig } from '@playwright/test';
import config from '../../playwright.config';

export default defineConfig({
  ...config,
  testDir: '.',
  testMatch: '*.bench.ts',
  outputDir: '../../test-results',
  timeout: 1_800_000,
  // The browser draws as it does by default.
  use: { ...config.use, launchOptions: { ...config.use.launchOptions, args: ['--disable-quic'] } }
});
