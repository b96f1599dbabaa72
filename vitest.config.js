import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

// Tests use only the proxies that they start.
for (const name of Object.keys(process.env)) if (/^(https?|all|no)_proxy$/i.test(name)) delete process.env[name];

/** The files that start processes go first, so that the run does not end waiting for one of them. */
class SlowFirst extends BaseSequencer {
  sort(files) {
    const rank = ({ moduleId }) =>
      [/package|image|system\/watch/, /test\/(system|console|deployment)\//, /./].findIndex((slow) =>
        slow.test(moduleId),
      );
    return files.toSorted((one, other) => rank(one) - rank(other));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    // These need Wine, and `npm test -- --windows`.
    exclude: process.env.WINDOWS_NODE ? [] : ['test/windows/**'],
    // Generous, because no test asserts on speed: a limit only ends a test that is stuck.
    testTimeout: 120_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true },
    // The system tests mostly wait, so more files can run than there are cores.
    maxWorkers: 4,
    // No test mocks a module, and loading the source once a process saves a minute.
    isolate: false,
    sequence: { sequencer: SlowFirst },
  },
});
