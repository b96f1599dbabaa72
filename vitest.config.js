import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    // Generous, because no test asserts on speed: a limit only ends a test that is stuck.
    testTimeout: 120_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true },
    // The system tests mostly wait, so more files can run than there are cores.
    maxWorkers: 4,
    // No test mocks a module, and loading the source once a process saves a minute.
    isolate: false,
  },
});
