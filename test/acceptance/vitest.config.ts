import { defineConfig } from 'vitest/config';

// Checks that need a browser, a GPU driver or the reference data. `.ci/run` provides those and runs them.
export default defineConfig({
  test: {
    include: ['test/acceptance/*.check.ts'],
    testTimeout: 900_000,
    hookTimeout: 900_000,
    fileParallelism: false,
    // WebGPU's software driver. The loader reads these only when a process starts.
    env: { VK_ICD_FILENAMES: '/usr/lib/chromium/vk_swiftshader_icd.json', LD_LIBRARY_PATH: '/usr/lib/chromium' },
  },
});
