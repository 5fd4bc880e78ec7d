import { execFileSync } from "node:child_process";
import { getEventListeners } from "node:events";
import { tmpdir } from "node:os";
import { buildSync } from "esbuild";
import { DimensionMismatch, executor, IndexOutOfBounds, InvalidValue, Matrix, Vector } from "msrep";
import * as plain from "msrep/algorithms";
import * as offThread from "msrep/async";
import { describe, expect, test } from "vitest";
import { graph, range } from "./support/graphs.js";
import { runNode } from "./support/process.js";
import { scattered } from "./support/scattered.js";

const small = scattered(60, 3);
const symmetric = small.add(small.T);
const ENDLESS = { tolerance: 0, maxIterations: 1e9 };

/** The same value without caches, on which the last bits of a sum depend. */
const anew = (value) => (value instanceof Matrix ? Matrix.fromShared(value.share()) : value);

/** For a process of its own. */
const PRELUDE = `import * as offThread from "msrep/async";
  import { setTimeout as sleep } from "node:timers/promises";
  const { Matrix, executor } = msrep;
  import { scattered } from "./test/support/scattered.js";\n`;

const CALLS = {
  bfs: [small.T, new Set([0, 5]), { maxDepth: 2 }],
  sssp: [small, Uint32Array.of(1), { parents: true, maxDistance: 12 }],
  shortestPath: [small, 0, 7],
  pathTo: [plain.bfs(small, 0, { parents: true }).parents, 7],
  pageRank: [small, { personalization: Vector.fromCOO({ size: 60, indices: [3] }), damping: 0.5 }],
  hits: [small],
  katz: [small, { alpha: 0.01 }],
  betweenness: [small, { sources: [1, 2] }],
  harmonicCloseness: [small],
  connectedComponents: [small],
  stronglyConnectedComponents: [small],
  louvain: [symmetric, { seed: 3 }],
  modularity: [symmetric, Vector.fromDense(range(60).map((i) => i % 3))],
  labelPropagation: [small, { iterations: 3 }],
  coreNumbers: [small],
  triangleCount: [small],
  clusteringCoefficient: [small],
  jaccard: [small, { pairs: symmetric.T }],
  minimumSpanningForest: [small.cast("int64")],
};

describe("answers", () => {
  test("every algorithm is there", () => {
    expect(Object.keys(offThread).sort()).toEqual(Object.keys(plain).sort());
    expect(Object.keys(CALLS).sort()).toEqual(Object.keys(plain).sort());
  });

  test.each(Object.entries(CALLS))("%s gives what its namesake does", async (name, operands) =>
    expect(await offThread[name](...operands.map(anew))).toStrictEqual(plain[name](...operands.map(anew))),
  );

  test("a path by hand, none, and an empty graph", async () => {
    const A = graph(3, [
      [0, 1, 2],
      [1, 2, 0.5],
    ]);
    expect(await offThread.shortestPath(A, 0, 2)).toEqual({ distance: 2.5, path: [0, 1, 2] });
    expect(await offThread.shortestPath(A, 2, 0)).toBeUndefined();
    expect((await offThread.connectedComponents(graph(0, []))).count).toBe(0);
  });

  test("calls that come and go on one large matrix, while its owner uses it too", async () => {
    const A = scattered(30_000, 8);
    const calls = range(12).map((k) =>
      k % 3 === 0 ? ["pageRank", A, { maxIterations: 15, tolerance: 0 }] : [k % 3 === 1 ? "bfs" : "sssp", A.T, k],
    );
    const promises = calls.map(([name, ...operands]) => offThread[name](...operands));
    await Promise.race(promises);
    const wanted = calls.map(([name, ...operands]) => Object.values(plain[name](...operands))[0]);
    (await Promise.all(promises)).forEach((got, k) => expect(Object.values(got)[0].isClose(wanted[k])).toBe(true));
  });

  test("an option may be inherited, or a getter", async () => {
    class Brief {
      get maxIterations() {
        return 2;
      }
    }
    for (const options of [Object.create({ maxIterations: 2 }), new Brief()])
      expect((await offThread.pageRank(small, options)).iterations).toBe(2);
  });

  test("a list is read when the call is made", async () => {
    const sources = [0];
    const promise = offThread.bfs(small, sources);
    sources[0] = 1;
    expect(await promise).toEqual(plain.bfs(small, 0));
  });
});

describe("errors", () => {
  test.each([
    [IndexOutOfBounds, "bfs", small, 60],
    [DimensionMismatch, "hits", small.resize(2, 3)],
    [DimensionMismatch, "pageRank", small, { start: Vector.full(2, 1) }],
    [InvalidValue, "sssp", graph(1, [[0, 0, -1]]), 0],
    [InvalidValue, "bfs", { matrix: small }, 0],
    [InvalidValue, "bfs", small, 0, { depth: 1 }],
    [InvalidValue, "bfs", small, 0, { onProgress: 5 }],
    [InvalidValue, "triangleCount", small, { executor: "cpu" }],
    [InvalidValue, "triangleCount", small, { onProgress() {} }],
    [InvalidValue, "pathTo", small, 0],
  ])("%# is a rejection with the class and words of the synchronous error", async (Class, name, ...operands) => {
    const error = await offThread[name](...operands).catch((caught) => caught);
    expect(error).toBeInstanceOf(Class);
    expect(() => plain[name](...operands)).toThrow(error.message);
  });

  test("what cannot go to a worker is an InvalidValue too", async () => {
    for (const operands of [[() => 0], [[{}]], [Symbol()], [0, null], [0, [1]], [0, { signal: new AbortController() }]])
      await expect(offThread.bfs(small, ...operands)).rejects.toThrow(InvalidValue);
  });
});

describe("onProgress", () => {
  test("hears every step, in order, before the promise settles", async () => {
    const [heard, wanted] = [[], []];
    const options = (steps) => ({ tolerance: 0, maxIterations: 300, onProgress: (step) => steps.push(step) });
    plain.pageRank(anew(small), options(wanted));
    await offThread.pageRank(anew(small), options(heard));
    expect(heard).toEqual(wanted);
  });

  test.each([
    [1e9, 3],
    [3, 3],
  ])("of %d steps, may throw at step %d, and is not called again", async (maxIterations, last) => {
    const [enough, heard] = [new Error("enough"), []];
    const onProgress = ({ iteration }) => {
      if (heard.push(iteration) === last) throw enough;
    };
    await expect(offThread.pageRank(small, { tolerance: 0, maxIterations, onProgress })).rejects.toBe(enough);
    await offThread.triangleCount(small);
    expect(heard).toEqual([1, 2, 3]);
  });
});

describe("signal", () => {
  test("one that has aborted starts nothing", async () => {
    const signal = AbortSignal.abort("why");
    await expect(offThread.bfs(small, 0, { signal })).rejects.toBe("why");
    await expect(offThread.pathTo(...CALLS.pathTo, { signal })).rejects.toBe("why");
  });

  test("stops calls that run and calls that wait, with one listener, and leaves none", async () => {
    const stopper = new AbortController();
    const { signal } = stopper;
    await offThread.bfs(small, 0, { signal });
    expect(getEventListeners(signal, "abort")).toEqual([]);
    const calls = range(300).map(() =>
      offThread.pageRank(small, { ...ENDLESS, signal, onProgress: () => stopper.abort(7) }),
    );
    expect(getEventListeners(signal, "abort")).toHaveLength(1);
    expect(await Promise.allSettled(calls)).toEqual(calls.map(() => ({ status: "rejected", reason: 7 })));
    expect(await offThread.bfs(small, 0)).toEqual(plain.bfs(small, 0));
  });

  test("kernels that are stopped at any point leave their workers sound", async () => {
    const A = scattered(30_000, 8);
    const [triangles, { distances }] = [plain.triangleCount(A), plain.sssp(A, 0)];
    for (const ms of range(8)) {
      const options = { signal: AbortSignal.timeout(2 * ms) };
      await Promise.allSettled([ms % 2 ? offThread.triangleCount(A, options) : offThread.sssp(A, 0, options)]);
      expect((await offThread.sssp(A, 0)).distances.equals(distances)).toBe(true);
    }
    expect(await offThread.triangleCount(A)).toBe(triangles);
  });
});

describe("executor", () => {
  test("its settings go to the worker, be it given or the default", async () => {
    // Where the partitions are cut decides the last bits.
    const [A, cut] = [scattered(500, 40), executor.js({ format: "csc", partitions: 7 })];
    const want = plain.pageRank(A, { executor: cut });
    expect(want).not.toEqual(plain.pageRank(A));
    expect(await offThread.pageRank(A, { executor: cut })).toEqual(want);
    let promise;
    executor.use(cut, () => void (promise = offThread.pageRank(A)));
    expect(await promise).toEqual(want);
  });

  test("a disposed one is refused", async () => {
    const disposed = executor.cpu();
    disposed.dispose();
    await expect(offThread.bfs(small, 0, { executor: disposed })).rejects.toThrow("a live executor");
  });
});

describe("a process", () => {
  test("waits for its calls, ends a worker that is deaf to a signal, and exits when idle", () => {
    const { stdout, stderr } = runNode(`${PRELUDE}
      const dense = Matrix.fromArray({ nrows: 3000, ncols: 3000, values: new Uint8Array(9e6).fill(1) });
      const options = { executor: executor.js(), signal: AbortSignal.timeout(500) };
      await offThread.jaccard(dense, options).catch(({ name }) => console.log(name));
      offThread.triangleCount(dense.resize(4, 4)).then(console.log);`);
    expect(stdout + stderr).toBe("TimeoutError\n4\n");
  });

  test.each(["esm", "cjs"])("that is a bundle in %s is told what to do", (format) => {
    const contents = `import { Matrix } from "msrep"; import { bfs } from "msrep/async";
      bfs(Matrix.identity(1, "bool"), 0).catch((error) => console.log(String(error)));`;
    const stdin = { contents, resolveDir: import.meta.dirname };
    const [{ text }] = buildSync({ stdin, format, bundle: true, platform: "node", write: false }).outputFiles;
    const words = [`--input-type=${format === "esm" ? "module" : "commonjs"}`];
    const said = execFileSync(process.execPath, words, { input: text, cwd: tmpdir(), encoding: "utf8" });
    expect(said).toMatch(/^ExecutorError: bfs: .* Mark msrep as external/);
  });

  test("may exit in the middle of a kernel", () => {
    const { stderr } = runNode(`${PRELUDE}
      const onProgress = ({ iteration }) => iteration === 3 && process.exit(0);
      await offThread.pageRank(scattered(30_000, 8), { ...${JSON.stringify(ENDLESS)}, onProgress });`);
    expect(stderr).toBe("");
  });

  test("gets back the memory of a matrix that it drops", () => {
    // V8 counts a shared buffer here until the last thread has let go of it.
    runNode(
      `${PRELUDE}
      await (async (A) => {
        await Promise.all([offThread.bfs(A, 0), offThread.bfs(A, 1)]);
        if (process.memoryUsage().arrayBuffers < 4e6) throw new Error("nothing was measured");
      })(scattered(50_000, 8));
      for (const deadline = Date.now() + 30_000; process.memoryUsage().arrayBuffers > 2e6; await sleep(50)) {
        if (Date.now() > deadline) throw new Error("it is still held");
        gc();
      }`,
      { flags: ["--expose-gc"] },
    );
  });
});
