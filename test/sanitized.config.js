// For .ci/sanitize: the tests that reach native code, in processes that load the sanitizer's runtime first.
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const CPU = [
  "advance",
  "algorithms",
  "arrange",
  "async",
  "deferred",
  "dense-products",
  "engines",
  "errors",
  "executors",
  "few-lines",
  "lines",
  "matrix-kernels",
  "operations",
  "operators",
  "partitions",
  "power-scan",
  "products",
  "programs",
  "semirings",
  "share",
  "steering",
  "update",
];
// The tests that are left out need the emulator's own checks of the kernels, which a sanitized build lacks.
const CUDA = ["devices", "failures", "memory", "products"];

export default defineConfig({
  test: {
    include: [
      ...CPU.map((name) => `test/${name}.test.js`),
      ...CUDA.map((name) => `test/cuda/${name}.test.js`),
      "test/io/*.test.js",
    ],
    // The first three count the bytes that kernels read over a link, which only those checks see. The last tests the collector.
    testNamePattern:
      /^(?!.*(partial vectors reach the host|links that deliver wrong data|MSREP_CUDA_LINKS|do not pile up))/,
    env: { LD_PRELOAD: process.env.MSREP_PRELOAD },
    maxWorkers: availableParallelism(),
    testTimeout: 600_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
