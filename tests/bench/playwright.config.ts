import { defineConfig } from '@playwright/test';
import config from '../../playwright.config';
import { findBrowser } from '../support/browser';

export default defineConfig({
  ...config,
  testDir: '.',
  testMatch: '*.bench.ts',
  outputDir: '../../test-results',
  timeout: 1_800_000,
  // The whole browser, drawing as it does by default.
  use: { ...config.use, launchOptions: { executablePath: findBrowser(), args: ['--disable-quic'] } }
});
