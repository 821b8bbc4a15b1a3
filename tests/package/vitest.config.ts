import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    dir: import.meta.dirname,
    globalSetup: `${import.meta.dirname}/install.ts`,
    testTimeout: 300_000,
    reporters: 'verbose'
  }
});
