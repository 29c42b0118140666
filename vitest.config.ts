import { defineConfig } from 'vitest/config';

/** These change what their whole process sees: mocked modules, and the backends of TensorFlow.js. */
const ISOLATED = ['test/{node,network}/**/*.test.ts'];

export default defineConfig({
  test: {
    setupFiles: ['src/node/platform.ts'],
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      // Loading src/ anew would cost each file a second.
      { extends: true, test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: ISOLATED, isolate: false } },
      { extends: true, test: { name: 'isolated', include: ISOLATED } },
    ],
  },
});
