// Communities, strong components, forests and scores: by hand, then against verifiers that take another route.
import { binary, executor, Matrix, monoid, Vector } from "msrep";
import * as algorithms from "msrep/algorithms";
import { describe, expect, test } from "vitest";
import { forSeeds, plain, randomFrom } from "./support/arbitrary.js";
import { allDistances, close, dense, graph, range } from "./support/graphs.js";

const { harmonicCloseness, hits, jaccard, katz, louvain, minimumSpanningForest, modularity, pageRank } = algorithms;
const { stronglyConnectedComponents: strongComponents } = algorithms;

const sum = (list) => list.reduce((total, value) => total + value, 0);
const mirrored = (A) => A.ewiseAdd(A.T, binary.max);
const hopsOf = (n, edges) =>
  allDistances(
    n,
    edges.map(([i, j]) => [i, j, 1]),
  );
const edgesOf = (text) => text.split(" ").map((edge) => edge.split(/[>:]/).map(Number));

describe("on two cycles with a bridge, and a vertex by itself", () => {
  const A = graph(7, edgesOf("0>1 1>2 2>0 2>3 3>4 4>5 5>3"));
  const S = mirrored(A);

  test("components and communities", () => {
    const halves = [0, 0, 0, 3, 3, 3, 6];
    const { components, count } = strongComponents(A);
    expect([dense(components), count]).toEqual([halves, 3]);
    const found = louvain(S);
    expect([dense(found.communities), found.count, found.modularity]).toEqual([halves, 3, ...close([6 / 7 - 1 / 2])]);
    expect([0, 50].map((resolution) => louvain(S, { resolution }).count)).toEqual([2, 7]);
    const named = Vector.fromDense(halves.map((name) => 2n ** 60n - BigInt(name)));
    for (const names of [named, Vector.fromDense(halves), Vector.fromDense(halves.map((name) => name / 8))])
      expect(modularity(S, names, { resolution: 2 })).toBeCloseTo(6 / 7 - 1, 12);
  });

  test("scores", () => {
    expect([...harmonicCloseness(A, { sources: [6, 2, 3, 2] })].flat()).toEqual(close([2, 3 + 1 / 3, 3, 1.5, 6, 0]));
    const pairs = graph(7, edgesOf("0>1:0 2>5 6>6"));
    expect([...jaccard(S, { pairs })].flat()).toEqual([0, 1, 1 / 3, 2, 5, 1 / 4, 6, 6, 0]);
    const fork = graph(3, edgesOf("0>1:3 0>2:1"));
    expect(dense(katz(fork, { alpha: 0.5, beta: 2 }).scores)).toEqual([2, 5, 3]);
    const { hubs, authorities, converged } = hits(fork);
    expect([dense(hubs), dense(authorities), converged]).toEqual([[1, 0, 0], close([0, 0.75, 0.25]), true]);
  });

  test("a forest takes the lighter direction, and of equal edges the first", () => {
    const { edges, weight } = minimumSpanningForest(S.set(5, 4, -2).set(0, 1, 0).set(6, 6, -9).cast("int8"));
    expect([[...edges], weight, edges.dtype]).toEqual([edgesOf("0>1:0 0>2:1 2>3:1 3>4:1 4>5:-2"), 1, "int8"]);
    expect(minimumSpanningForest(A.cast("bool")).weight).toBe(5);
    const vast = Matrix.fromDense(
      [
        [0n, 2n ** 60n + 1n, 2n ** 60n],
        [0n, 0n, 2n ** 60n],
        [0n, 0n, 0n],
      ],
      { missing: 0n },
    );
    expect(minimumSpanningForest(vast).edges.get(0, 1)).toBe(undefined);
  });

  test("an iteration that has not settled says so", () => {
    expect(hits(S, { maxIterations: 2 })).toMatchObject({ iterations: 2, converged: false });
    expect(katz(A, { alpha: 1 })).toMatchObject({ iterations: 1000, converged: false });
    const { scores, converged } = katz(S, { alpha: 100 });
    expect([converged, dense(scores).every(Number.isFinite)]).toEqual([false, true]);
  });

  test("the scale of the weights does not matter", () => {
    for (const scale of [1e300, 1e-320]) {
      const scaled = S.apply(binary.times.right(scale));
      expect(dense(hits(scaled).hubs)).toEqual(close(dense(hits(S).hubs)));
      expect(louvain(scaled).communities.equals(louvain(S).communities)).toBe(true);
    }
  });

  test("pageRank goes on from a start", () => {
    const { ranks, iterations } = pageRank(A);
    const again = pageRank(A, { start: ranks.apply(binary.times.right(3)) });
    expect([iterations > 10, again.iterations, again.ranks.isClose(ranks, { absTol: 1e-6 })]).toEqual([true, 1, true]);
    const start = Vector.fromCOO({ size: 7, indices: [1] });
    expect(dense(pageRank(A, { start, damping: 1, maxIterations: 1 }).ranks)).toEqual([0, 0, 1, 0, 0, 0, 0]);
  });

  test("progress is reported", () => {
    for (const [run, options] of [
      [louvain],
      [strongComponents],
      [minimumSpanningForest],
      [hits],
      [harmonicCloseness],
      [katz, { alpha: 0.1 }],
    ]) {
      const iterations = [];
      run(S, { ...options, onProgress: ({ iteration }) => iterations.push(iteration) });
      expect([iterations.length > 0, iterations]).toEqual([true, iterations.map((_, k) => k + 1)]);
    }
  });

  test("bad input is refused", () => {
    expect(() => louvain(A)).toThrow(/a symmetric matrix.*directed: false/);
    expect(() => louvain(S.set(6, 6, -1))).toThrow(/not negative/);
    expect(() => louvain(S, { seed: 0.5 })).toThrow(/an integer for seed/);
    expect(() => louvain(S, { resolution: -1 })).toThrow(/resolution/);
    expect(() => modularity(S, [0])).toThrow(/a Vector/);
    expect(() => modularity(S, Vector.full(7, 0).delete(3))).toThrow(/a community for each of 7/);
    expect(() => hits(A.set(0, 1, Infinity))).toThrow(/finite/);
    expect(() => katz(A)).toThrow(/alpha/);
    expect(() => katz(A, {})).toThrow(/alpha/);
    expect(() => katz(A, { alpha: 0.1, beta: "1" })).toThrow(/beta/);
    expect(() => katz(A.set(0, 1, NaN), { alpha: 0.1 })).toThrow(/finite/);
    expect(() => jaccard(A, { pairs: A.resize(7, 6) })).toThrow(/pairs of shape 7 x 7/);
    expect(() => harmonicCloseness(A, { sources: [7] })).toThrow(/a source/);
    expect(() => minimumSpanningForest(A.set(0, 1, NaN))).toThrow(/NaN/);
    expect(() => pageRank(A, { start: Vector.full(6, 1) })).toThrow(/a start of size 7/);
    expect(() => pageRank(A, { start: Vector.full(7, 0) })).toThrow(/positive, finite sum/);
  });
});

test("graphs without edges or vertices", () => {
  for (const n of [0, 3]) {
    const [A, each] = [Matrix.empty(n, n, "bool"), (value) => Array(n).fill(value)];
    expect([strongComponents(A).count, jaccard(A).nvals, minimumSpanningForest(A).weight]).toEqual([n, 0, 0]);
    expect([louvain(A).count, louvain(A).modularity, modularity(A, Vector.full(n, 0))]).toEqual([n, 0, 0]);
    const scores = [harmonicCloseness(A), katz(A, { alpha: 1 }).scores, hits(A).hubs];
    expect(scores.map((vector) => dense(vector, NaN))).toEqual([each(0), each(1), each(1 / n)]);
  }
});

test("harmonicCloseness scores more sources than share a step", () => {
  const n = 70;
  const harmonic = (count) => sum(range(count).map((k) => 1 / (k + 1)));
  const scores = harmonicCloseness(Matrix.diag(Vector.full(n - 1, 1), 1));
  expect(dense(scores)).toEqual(close(range(n).map((v) => harmonic(n - 1 - v))));
});

test("a long path needs no deep stack, and few rounds", () => {
  const n = 50_000;
  const path = Matrix.diag(Vector.full(n - 1, 1), 1);
  expect([strongComponents(path).count, strongComponents(path.set(n - 1, 0, 1)).count]).toEqual([n, 1]);
  const onProgress = ({ iteration }) => expect(iteration).toBeLessThan(17);
  expect(
    minimumSpanningForest(
      path.apply((_, i) => (i * 7919) % 101),
      { onProgress },
    ).edges.nvals,
  ).toBe(n - 1);
});

test("hits settles on a path, where plain power iteration takes 9,000 iterations", () => {
  const n = 200;
  const { hubs, converged } = hits(mirrored(Matrix.diag(Vector.full(n - 1, 1), 1)), { tolerance: 1e-12 });
  const sines = range(n).map((v) => Math.sin((Math.PI * (v + 1)) / (n + 1)));
  const exact = Vector.fromDense(sines.map((sine) => sine / sum(sines)));
  expect([converged, hubs.isClose(exact, { absTol: 1e-9 })]).toEqual([true, true]);
});

test("no score of hits is negative, wherever it stops", () => {
  const A = Matrix.diag(Vector.fromDense([1, 0.99, 0.97, 0.9]));
  for (const maxIterations of range(40)) {
    const scores = dense(hits(A, { maxIterations }).hubs);
    expect([Math.min(...scores) >= 0, sum(scores)]).toEqual([true, ...close([1])]);
  }
});

test("louvain still joins a few communities beside many that are settled", () => {
  const ring = range(40).map((v) => [v, (v + 1) % 40]);
  const pairs = range(5000).map((k) => [40 + 2 * k, 41 + 2 * k]);
  expect(louvain(mirrored(graph(10_040, [...ring, ...pairs]))).count).toBe(5001);
});

test("louvain finds planted communities, and the same ones on every executor", () => {
  const random = randomFrom(7);
  const rows = range(4000).map((k) => k % 400);
  const cols = rows.map((i) => (random.unit() < 0.85 ? i - (i % 20) + random.below(20) : random.below(400)));
  const S = mirrored(Matrix.fromCOO({ nrows: 400, ncols: 400, rows, cols }).apply(binary.times.right(0.1)));
  const executors = [executor.js(), executor.cpu({ threads: 3 }), executor.cpu({ format: "coo-col", partitions: 5 })];
  const found = (resolution) =>
    executors.map((on) => dense(louvain(S, { resolution, seed: 3, executor: on }).communities));
  expect(found(2)).toEqual(Array(3).fill(range(400).map((v) => v - (v % 20))));
  const [first, ...others] = found(25);
  expect(others).toEqual([first, first]);
  expect(dense(louvain(S, { resolution: 25, seed: 4 }).communities)).not.toEqual(first);
});

const VERIFIERS = {
  stronglyConnectedComponents(A, n, edges) {
    const d = hopsOf(n, edges);
    const names = range(n).map((v) => range(n).find((w) => d[v][w] + d[w][v] < Infinity));
    const { components, count } = strongComponents(A);
    expect([dense(components), count]).toEqual([names, new Set(names).size]);
  },

  louvain(A, n) {
    const [S, resolution] = [mirrored(A), n % 2 ? 1 : 0.5];
    const [w, found] = [S.toDense(), louvain(S, { resolution, seed: n })];
    const [degrees, names] = [w.map(sum), dense(found.communities)];
    const total = sum(degrees) || 1;
    // The definition, pair by pair.
    const surplus = (i, j) => (w[i][j] - (resolution * degrees[i] * degrees[j]) / total) / total;
    const quality = (of) => sum(range(n).flatMap((i) => range(n).map((j) => (of[i] === of[j] ? surplus(i, j) : 0))));
    const best = quality(names);
    expect([found.modularity, modularity(S, found.communities, { resolution })]).toEqual(close([best, best]));
    const d = hopsOf(
      n,
      [...S].filter(([i, j]) => names[i] === names[j]),
    );
    expect([names, found.count]).toEqual([d.map((row) => row.findIndex(Number.isFinite)), new Set(names).size]);
    expect(best).toBeGreaterThanOrEqual(Math.max(quality(range(n)), quality(Array(n).fill(0))) - 1e-9);
  },

  minimumSpanningForest(A, n) {
    // Kruskal's method.
    const signed = A.apply(binary.minus.right(2));
    const sorted = Array.from(signed, ([i, j, weight]) => [Math.min(i, j), Math.max(i, j), weight]);
    sorted.sort((p, q) => p[2] - q[2] || p[0] - q[0] || p[1] - q[1]);
    let trees = range(n);
    const taken = sorted.filter(([i, j]) => {
      const [kept, lost] = [trees[i], trees[j]];
      trees = trees.map((tree) => (tree === lost ? kept : tree));
      return kept !== lost;
    });
    const { edges, weight } = minimumSpanningForest(signed);
    expect([plain(edges), weight]).toEqual([plain(graph(n, taken)), sum(taken.map((edge) => edge[2]))]);
  },

  harmonicCloseness(A, n, edges) {
    const scores = hopsOf(n, edges).map((row) => sum(row.map((hops) => (hops > 0 ? 1 / hops : 0))));
    expect(dense(harmonicCloseness(A), NaN)).toEqual(close(scores));
  },

  jaccard(A, n, edges) {
    const around = (v) => edges.filter(([i]) => i === v).map(([, j]) => j);
    const share = (p, q) => p.filter((v) => q.includes(v)).length / new Set([...p, ...q]).size || 0;
    for (const pairs of [A, A.T])
      expect([...jaccard(A, { pairs })]).toEqual(Array.from(pairs, ([i, j]) => [i, j, share(around(i), around(j))]));
  },

  katz(A, n) {
    const signed = A.apply(binary.minus.right(1));
    const { scores, converged } = katz(signed, { alpha: 0.004, beta: 3, tolerance: 1e-12 });
    const [x, next] = [dense(scores), Array(n).fill(3)];
    for (const [i, j, weight] of signed) next[j] += 0.004 * x[i] * weight;
    expect([converged, x]).toEqual([true, close(next)]);
  },

  hits(A) {
    if (A.reduce(monoid.plus) === 0) return;
    // Squaring A'A again and again leaves only its leading eigenvectors.
    const w = A.toDense();
    const scaled = (list) => list.map((value) => value / sum(list));
    const times = (rows, x) => rows.map((row) => sum(row.map((value, k) => value * x[k])));
    const columns = A.T.toDense();
    let power = columns.map((column) => times(columns, column));
    for (let k = 0; k < 16; k++) {
      const trace = sum(power.map((row, i) => row[i]));
      power = power.map((row, _, rows) => times(rows, row).map((value) => value / trace ** 2));
    }
    const authorities = scaled(times(power, columns.map(sum)));
    const found = hits(A, { tolerance: 1e-13, maxIterations: 9999 });
    expect(dense(found.authorities, NaN)).toEqual(close(authorities));
    expect([dense(found.hubs, NaN), found.converged]).toEqual([close(scaled(times(w, authorities))), true]);
  },
};

test.each(Object.entries(VERIFIERS))("%s agrees with its verifier on random graphs", (_, verify) =>
  forSeeds(20, (random) => {
    const n = 1 + random.below(30);
    const A = random.matrix(n, n, "uint8", random.pick([1, 2, 6]) * n).cast("float64");
    for (const on of [executor.js(), executor.cpu({ partitions: 3 })]) executor.use(on, () => verify(A, n, [...A]));
  }),
);
