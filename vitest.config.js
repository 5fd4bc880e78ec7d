import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { cpuAddon } from "./dist/executor/cpu/addon.js";

// The tests import "msrep" as a user does, so they run what `npm run build` made. Node loads it, not Vite.
const common = { testTimeout: 120_000, server: { deps: { external: [/\/dist\//] } } };

// The tests of the CPU kernels run again on each lesser instruction set.
const [, ...lesserLevels] = cpuAddon().addon?.simdLevels ?? [];
export const KERNEL_TESTS = [
  "dense-products",
  "engines",
  "executors",
  "few-lines",
  "matrix-kernels",
  "operations",
  "operators",
  "products",
  "programs",
  "semirings",
].map((name) => `test/${name}.test.js`);

export default defineConfig({
  test: {
    // By default one core is left idle.
    maxWorkers: availableParallelism(),
    projects: [
      { test: { ...common, name: "all", include: ["test/**/*.test.{js,ts}"] } },
      ...lesserLevels.map((level) => ({
        test: { ...common, name: level, include: KERNEL_TESTS, env: { MSREP_SIMD: level } },
      })),
    ],
  },
});
