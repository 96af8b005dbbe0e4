import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    root: import.meta.dirname,
    globalSetup: 'install.ts',
    // One host at a time, so that each has the processors that it expects.
    fileParallelism: false,
    isolate: false,
    reporters: 'verbose',
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
