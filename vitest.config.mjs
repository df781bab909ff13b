import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 120_000,
    // Only what runs in the tests' own process counts: not the kernel, a worker, or a program that shell() starts.
    coverage: {
      include: ["src/**/*.ts"],
      exclude: ["src/kernel/assembly/**", "**/*.d.ts"],
      reporter: ["text-summary", "html"],
      reportsDirectory: "build/coverage",
    },
  },
});
