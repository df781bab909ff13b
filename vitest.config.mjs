import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/global-setup.ts"],
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 120_000,
    maxWorkers: "100%",
    // Loading the source anew for each file would take a fifth of the time.
    isolate: false,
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
