import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    dir: import.meta.dirname,
    testTimeout: 400_000,
    hookTimeout: 120_000,
    maxConcurrency: 3,
    reporters: 'verbose'
  }
});
