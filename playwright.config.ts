import { defineConfig } from '@playwright/test';
import { findLightestBrowser } from './tests/support/browser';

export default defineConfig({
  testDir: 'tests/e2e',
  // Jobs use every core, so tests side by side would only slow each other down.
  workers: 1,
  timeout: 240_000,
  expect: { timeout: 30_000 },
  forbidOnly: !!process.env.CI,
  reporter: 'list',
  use: {
    viewport: { width: 1280, height: 720 },
    actionTimeout: 30_000,
    screenshot: 'only-on-failure',
    // Emulating a graphics card in software would take half of the tests' time, and no page needs one.
    launchOptions: {
      executablePath: findLightestBrowser(),
      args: ['--disable-quic', '--disable-gpu']
    }
  }
});
