// Each algorithm on a graph small enough to work out, then against a verifier that takes another route.
import { executor, Matrix, monoid, Vector } from "msrep";
import * as algorithms from "msrep/algorithms";
import { describe, expect, test } from "vitest";
import { forSeeds } from "./support/arbitrary.js";
import { allDistances, close, dense, graph, range } from "./support/graphs.js";

const {
  betweenness,
  bfs,
  clusteringCoefficient,
  connectedComponents,
  coreNumbers,
  labelPropagation,
  pageRank,
  pathTo,
  sssp,
  triangleCount,
} = algorithms;

describe("on a triangle with a tail, and a vertex by itself", () => {
  const A = graph(5, [
    [0, 1, 1],
    [1, 2, 1],
    [0, 2, 5],
    [2, 3, 0],
    [3, 3, 1],
  ]);

  test("searches", () => {
    expect(dense(bfs(A, 0).levels, -1)).toEqual([0, 1, 1, 2, -1]);
    expect(dense(bfs(A, [1, 4], { maxDepth: 1, parents: true }).parents, -1)).toEqual([-1, 1, 1, -1, 4]);
    const { distances, parents } = sssp(A, 0, { parents: true });
    expect([dense(distances, -1), pathTo(parents, 3), pathTo(parents, 4)]).toEqual([
      [0, 1, 2, 2, -1],
      [0, 1, 2, 3],
      undefined,
    ]);
  });

  test("structure", () => {
    expect(triangleCount(A)).toBe(1);
    expect(dense(coreNumbers(A))).toEqual([2, 2, 2, 1, 0]);
    expect(dense(connectedComponents(A).components)).toEqual([0, 0, 0, 0, 4]);
    expect(dense(betweenness(A))).toEqual([0, 0, 2, 0, 0]);
    expect(dense(clusteringCoefficient(A))).toEqual([1 / 2, 1 / 2, 1 / 6, 0, 0]);
    expect(dense(labelPropagation(A, { iterations: 1 }))).toEqual([1, 0, 0, 3, 4]);
  });

  test("progress is reported, and bad input is refused", () => {
    const active = [];
    bfs(A, 0, { onProgress: (progress) => active.push(progress.active) });
    expect(active).toEqual([1, 2, 1]);
    expect(() => bfs(A, 0, { depth: 1 })).toThrow(/known option/);
    expect(() => triangleCount(A.resize(5, 4))).toThrow(/square/);
    expect(() => pageRank(A.set(0, 1, -1))).toThrow(/weighted: false/);
    expect(() => pageRank(A.set(0, 1, NaN))).toThrow(/finite/);
    expect(pageRank(A.apply((weight) => weight * 2.9e307)).ranks.isClose(pageRank(A).ranks)).toBe(true);
    expect(() => pageRank(A.apply((weight) => weight * 1e-312))).toThrow(/Scale the weights up/);
    expect(() => sssp(A.set(0, 1, NaN), 0)).toThrow(/got NaN/);
    expect(() => sssp(A.set(0, 1, Infinity).set(1, 0, -Infinity), 0)).toThrow(/got -Infinity/);
    expect(() => pathTo(Vector.fromDense([1, 0]), 0)).toThrow(/cycle/);
  });
});

test("graphs without edges or vertices", () => {
  for (const n of [0, 3]) {
    const A = Matrix.empty(n, n, "bool");
    expect([triangleCount(A), connectedComponents(A).count]).toEqual([0, n]);
    for (const run of [coreNumbers, betweenness, clusteringCoefficient])
      expect(dense(run(A))).toEqual(Array(n).fill(0));
    expect(dense(pageRank(A).ranks)).toEqual(close(Array(n).fill(1 / n)));
  }
});

test("a cycle of length 0 is not negative, however its sum rounds; a slightly negative one is", () => {
  const cycle = (first, there, back) =>
    graph(3, [
      [0, 1, first],
      [1, 2, there],
      [2, 1, back],
    ]);
  for (const first of [0.1, 0.2, 0.3, 0.7])
    for (const there of [0.1, 0.4, 0.6, 1e6 + 0.1])
      expect(pathTo(sssp(cycle(first, there, -there), 0, { parents: true }).parents, 2)).toEqual([0, 1, 2]);
  expect(() => sssp(cycle(0.1, 0.4, -0.4 - 1e-12), 0)).toThrow(/negative cycle/);
  expect(() => sssp(cycle(1, -0.002, 0.001).resize(9, 9).set(7, 8, -1e12), 0)).toThrow(/negative cycle/);
});

test("sssp gives every vertex a shortest path among many cycles of length 0", () =>
  forSeeds(300, (random) => {
    const heights = range(8).map(() => random.below(100));
    const edges = range(64)
      .map((k) => [k >> 3, k & 7, (heights[k >> 3] - heights[k & 7] + Number(random.unit() < 0.3)) / 10])
      .filter(([i, j]) => i !== j && random.unit() < 0.35);
    const A = graph(8, edges);
    const { distances, parents } = sssp(A, 0, { parents: true });
    expect(distances.get(0)).toBe(0);
    for (const [vertex, distance] of distances) {
      const path = pathTo(parents, vertex);
      expect(path.slice(1).reduce((sum, to, k) => sum + A.get(path[k], to), 0)).toBeCloseTo(distance, 9);
    }
  }));

test("a long path is hooked in few steps, and the components of sparse graphs are those of union-find", () => {
  let steps = 0;
  const path = graph(
    5000,
    range(4999).map((v) => [v, v + 1]),
  );
  expect(connectedComponents(path, { onProgress: () => steps++ }).count).toBe(1);
  expect(steps).toBeLessThan(20);
  forSeeds(12, (random) => {
    const n = 3000;
    const A = random.matrix(n, n, "bool", random.pick([0.1, 0.6, 2]) * n);
    const parent = range(n);
    const root = (v) => (parent[v] === v ? v : (parent[v] = root(parent[v])));
    for (const [i, j] of A) parent[Math.max(root(i), root(j))] = Math.min(root(i), root(j));
    const { components, count } = connectedComponents(A);
    expect([dense(components), count]).toEqual([range(n).map(root), new Set(range(n).map(root)).size]);
  });
});

test("betweenness from sources whose counts are too far apart to share a scale", () => {
  const diamonds = 2200;
  const size = 3 * diamonds + 1;
  const chain = range(diamonds).flatMap((d) =>
    [1, 2].flatMap((k) => [
      [3 * d, 3 * d + k],
      [3 * d + k, 3 * d + 3],
    ]),
  );
  const path = range(2 * diamonds).map((v) => [size + v, size + v + 1]);
  const told = [];
  const scores = betweenness(graph(size + 2 * diamonds + 1, [...chain, ...path]), {
    sources: [0, size],
    onProgress: ({ iteration, active }) => told.push(iteration, active),
  });
  expect([scores.get(3), scores.get(size + 1)]).toEqual([3 * diamonds - 3, 2 * diamonds - 1]);
  expect(told).toEqual([1, size, 2, 2 * diamonds + 1]);
});

test("betweenness survives more shortest paths than float64 can count", () => {
  const diamonds = 1100;
  const edges = range(diamonds).flatMap((d) =>
    [
      [0, 1],
      [0, 2],
      [1, 3],
      [2, 3],
    ].map(([i, j]) => [3 * d + i, 3 * d + j]),
  );
  const scores = betweenness(graph(3 * diamonds + 1, edges), { sources: [0] });
  expect([scores.get(1), scores.get(3)]).toEqual([(3 * diamonds - 2) / 2, 3 * diamonds - 3]);
});

const VERIFIERS = {
  bfs(A, n, edges) {
    const { levels, parents } = bfs(A, 0, { parents: true });
    const hops = allDistances(
      n,
      edges.map(([i, j]) => [i, j, 1]),
    )[0];
    expect(dense(levels.cast("float64"), Infinity)).toEqual(hops);
    for (const [v, parent] of parents)
      if (v !== 0) expect([hops[parent] + 1, A.get(parent, v) !== undefined]).toEqual([hops[v], true]);
  },

  sssp(A, n, edges) {
    const shifted = A.apply((weight, i, j) => weight - ((i + j) % 5 === 0 ? 2 : 0));
    for (const [M, list] of [
      [A, edges],
      [shifted, [...shifted]],
    ]) {
      const d = allDistances(n, list);
      if (range(n).some((v) => d[0][v] < Infinity && d[v][v] < 0))
        return expect(() => sssp(M, 0)).toThrow(/negative cycle/);
      const { distances, parents } = sssp(M, 0, { parents: true });
      expect(dense(distances, Infinity)).toEqual(d[0]);
      for (const [v, distance] of distances)
        expect(pathTo(parents, v).reduce((sum, to, k, path) => (k ? sum + M.get(path[k - 1], to) : 0), 0)).toBe(
          distance,
        );
    }
  },

  pageRank(A, n, edges) {
    const ranks = dense(pageRank(A, { tolerance: 1e-13, maxIterations: 999 }).ranks);
    const out = dense(A.reduceRows(monoid.plus));
    const next = Array(n).fill((0.15 + 0.85 * range(n).reduce((sum, v) => sum + (out[v] ? 0 : ranks[v]), 0)) / n);
    for (const [i, j, weight] of edges) if (out[i]) next[j] += (0.85 * ranks[i] * weight) / out[i];
    expect(ranks).toEqual(close(next));
  },

  connectedComponents(A, n, edges) {
    const d = allDistances(
      n,
      edges.flatMap(([i, j]) => [
        [i, j, 1],
        [j, i, 1],
      ]),
    );
    expect(dense(connectedComponents(A).components)).toEqual(d.map((row) => row.findIndex(Number.isFinite)));
  },

  triangleCount(A, n, edges, around) {
    const corners = range(n).flatMap((v) => around(v).flatMap((p) => around(p).filter((q) => around(v).includes(q))));
    expect(triangleCount(A)).toBe(corners.length / 6);
  },

  clusteringCoefficient(A, n, edges, around) {
    const joined = (near) => edges.filter(([i, j]) => i !== j && near.includes(i) && near.includes(j)).length;
    expect(dense(clusteringCoefficient(A))).toEqual(
      range(n)
        .map(around)
        .map((near) => joined(near) / (near.length * (near.length - 1)) || 0),
    );
  },

  coreNumbers(A, n, edges, around) {
    // Each vertex's number is the h-index of its neighbours', at the largest fixed point.
    let cores = Array(n).fill(n);
    for (let round = 0; round < n; round++)
      cores = range(n).map(
        (v) =>
          around(v)
            .map((p) => cores[p])
            .sort((p, q) => q - p)
            .filter((core, k) => core > k).length,
      );
    expect(dense(coreNumbers(A))).toEqual(cores);
  },

  betweenness(A, n, edges) {
    const d = allDistances(
      n,
      edges.map(([i, j]) => [i, j, 1]),
    );
    const paths = range(n).map((s) => {
      const count = range(n).map((v) => Number(v === s));
      for (const [i, j] of edges.toSorted((p, q) => d[s][p[0]] - d[s][q[0]] || 0))
        if (d[s][i] < Infinity && d[s][i] + 1 === d[s][j]) count[j] += count[i];
      return count;
    });
    const share = (s, v, t) =>
      s !== v && v !== t && d[s][t] < Infinity && d[s][v] + d[v][t] === d[s][t]
        ? (paths[s][v] * paths[v][t]) / paths[s][t]
        : 0;
    expect(dense(betweenness(A))).toEqual(
      close(range(n).map((v) => range(n * n).reduce((sum, k) => sum + share(Math.floor(k / n), v, k % n), 0))),
    );
  },

  labelPropagation(A, n, edges) {
    let labels = range(n);
    for (let round = 0; round < 3; round++)
      labels = labels.map((own, v) => {
        const heard = edges.flatMap(([i, j]) => [...(i === v ? [labels[j]] : []), ...(j === v ? [labels[i]] : [])]);
        const votes = (label) => heard.filter((other) => other === label).length;
        return heard.toSorted((p, q) => votes(q) - votes(p) || p - q)[0] ?? own;
      });
    expect(dense(labelPropagation(A, { iterations: 3 }))).toEqual(labels);
  },
};

test.each(Object.entries(VERIFIERS))("%s agrees with its verifier on random graphs", (_, verify) =>
  forSeeds(30, (random) => {
    const n = 1 + random.below(60);
    const A = random.matrix(n, n, "uint8", random.pick([1, 2, 6]) * n).cast("float64");
    const edges = [...A];
    const neighbours = range(n).map((v) =>
      range(n).filter((p) => p !== v && (A.get(v, p) ?? A.get(p, v)) !== undefined),
    );
    for (const on of [executor.js(), executor.cpu(), executor.cpu({ partitions: 3 })])
      executor.use(on, () => verify(A, n, edges, (v) => neighbours[v]));
  }),
);
