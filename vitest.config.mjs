import { defineConfig } from "vitest/config";

const ISOLATED = "test/**/*.isolated.test.ts";

export default defineConfig({
  test: {
    globalSetup: ["test/support/global-setup.ts"],
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 120_000,
    maxWorkers: "100%",
    projects: [
      // Loading the source anew for each file would take a fifth of the time.
      { extends: true, test: { name: "shared", include: ["test/**/*.test.ts"], exclude: [ISOLATED], isolate: false } },
      { extends: true, test: { name: "isolated", include: [ISOLATED] } },
    ],
    restoreMocks: true,
    unstubEnvs: true,
    // Only what runs in the tests' own process counts: not the kernel, a worker, or a program that shell() starts.
    coverage: {
      include: ["src/**/*.ts"],
      exclude: ["src/kernel/assembly/**", "**/*.d.ts"],
      reporter: ["text-summary", "html"],
      reportsDirectory: "build/coverage",
    },
  },
});
