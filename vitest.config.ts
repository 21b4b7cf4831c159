import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'languages' ? 'test/languages/*.check.ts' : 'test/**/*.test.ts'],
    globalSetup: 'test/support/install.ts',
    testTimeout: 240_000,
    hookTimeout: 240_000,
    // Tests mostly wait for child processes, so even two cores keep three files busy.
    maxWorkers: 3,
  },
}));
