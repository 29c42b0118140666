import { defineConfig } from 'vitest/config';

/** These change what their whole process sees: mocked modules, and the backends of TensorFlow.js. */
const ISOLATED = ['test/{node,network}/**/*.test.ts'];
const COMMON = { setupFiles: ['src/node/platform.ts'], testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      // Loading src/ anew would cost each file a second.
      { test: { ...COMMON, name: 'shared', include: ['test/**/*.test.ts'], exclude: ISOLATED, isolate: false } },
      { test: { ...COMMON, name: 'isolated', include: ISOLATED } },
    ],
  },
});
