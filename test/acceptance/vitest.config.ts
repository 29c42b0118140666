import { defineConfig } from 'vitest/config';

// Checks that need a browser, a GPU driver or the reference data. `.ci/run` provides those and runs them.
export default defineConfig({
  test: { include: ['test/acceptance/*.check.ts'], testTimeout: 900_000, hookTimeout: 900_000, fileParallelism: false },
});
