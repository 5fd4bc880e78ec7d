// Vector.advance: by hand, and on every engine against a model made of the separate calls that it stands for.
import { binary, executor, Matrix, monoid, semiring, Vector } from "msrep";
import { advance } from "msrep/fp";
import { describe, expect, test } from "vitest";
import { forSeeds, plain, randomFrom, reference } from "./support/arbitrary.js";
import { checkSearch } from "./support/search.js";

//  0 -5-> 1 -1-> 3,  0 -1-> 2 -1-> 1,  2 -9-> 3
const A = Matrix.fromCOO({ nrows: 5, ncols: 5, rows: [0, 0, 1, 2, 2], cols: [1, 2, 3, 1, 3], values: [5, 1, 1, 1, 9] });
const of = (entries, dtype = "float64") =>
  Vector.fromCOO({ size: 5, indices: Object.keys(entries).map(Number), values: Object.values(entries), dtype });
const entries = (v) => Object.fromEntries(v);

describe.each([
  ["js", executor.js()],
  ["cpu", executor.cpu()],
])("worked by hand, on %s", (_, on) => {
  const state = of({ 0: 0, 1: 5, 2: 1 });
  const step = (options, frontier = of({ 1: 5, 2: 1 }), ring = semiring.minPlus) =>
    frontier.advance(A, ring, { state, executor: on, ...options });

  test("without accum, only new entries are added", () => {
    const next = step({});
    expect([entries(next.state), entries(next.frontier)]).toEqual([{ 0: 0, 1: 5, 2: 1, 3: 6 }, { 3: 6 }]);
    expect(entries(state)).toEqual({ 0: 0, 1: 5, 2: 1 });
  });

  test("with accum, the changed entries are the next frontier, and get parents", () => {
    const next = step({ accum: binary.min, parents: of({ 1: 0, 2: 0 }, "int32") });
    expect([entries(next.frontier), entries(next.parents)]).toEqual([
      { 1: 2, 3: 6 },
      { 1: 2, 2: 0, 3: 1 },
    ]);
  });

  test("entries beyond the window wait, unless a new value replaces them", () => {
    expect(entries(step({ accum: binary.min, window: 3 }).frontier)).toEqual({ 1: 2, 3: 10 });
    expect(entries(step({ window: 3 }).frontier)).toEqual({ 1: 5, 3: 10 });
    expect(entries(step({ window: 3 }, undefined, semiring.maxPlus).frontier)).toEqual({ 2: 1, 3: 6 });
  });

  test("a step that changes nothing keeps the counts", () => {
    const next = step({ accum: binary.min, parents: of({ 1: 0 }, "int32") }, of({ 0: 0 }));
    expect([next.state.nvals, next.frontier.nvals, next.parents.nvals]).toEqual([3, 0, 1]);
  });

  test("a NaN that stays is no change", () => {
    const next = step({ state: of({ 3: NaN }), accum: binary.plus }, of({ 2: 1 }), semiring.plusTimes);
    expect([entries(next.state), entries(next.frontier)]).toEqual([{ 1: 1, 3: NaN }, { 1: 1 }]);
  });

  test("a NaN term adds an entry but improves none, and any number improves a NaN", () => {
    const state = of({ 3: 4 }).set(0, NaN);
    const next = step({ state, accum: binary.min }, of({ 2: NaN }));
    expect([entries(next.state), entries(next.frontier)]).toEqual([{ 0: NaN, 1: NaN, 3: 4 }, { 1: NaN }]);
    expect(entries(step({ state: next.state, accum: binary.min }, of({ 0: 0 })).frontier)).toEqual({ 1: 5, 2: 1 });
  });

  test("the state may also be the parents", () => {
    const tree = of({ 0: 0 }, "int32").set(4, 4);
    const next = of({ 0: 7 }, "int32").advance(A, semiring.anyFirst, { state: tree, parents: tree, executor: on });
    expect([entries(next.state), entries(next.parents)]).toEqual([
      { 0: 0, 1: 7, 2: 7, 4: 4 },
      { 0: 0, 1: 0, 2: 0, 4: 4 },
    ]);
  });
});

test("msrep/fp has it", () => {
  const start = of({ 0: 0 });
  expect(entries(advance(A, semiring.minPlus, { state: start })(start).frontier)).toEqual({ 1: 5, 2: 1 });
});

test("mistakes are named", () => {
  const [x, tree] = [of({ 0: 0 }), of({}, "int32")];
  expect(() => x.advance(A, semiring.minPlus)).toThrow(/advance: expected an object of options/);
  expect(() => x.advance(A, semiring.minPlus, {})).toThrow(/a Vector for state/);
  expect(() => x.advance(A, semiring.minPlus, { state: x, into: x })).toThrow(/a known option/);
  expect(() => x.advance(A, semiring.minPlus, { state: x, parents: x })).toThrow(/int32 for parents/);
  expect(() => x.advance(A, semiring.plusTimes, { state: x, parents: tree })).toThrow(/min, max or any/);
  expect(() => x.advance(A, semiring.minSecondi, { state: x, parents: tree })).toThrow(/a multiply of values/);
  expect(() => x.advance(A, semiring.anyPair, { state: x, window: 1 })).toThrow(/min or max, for a window/);
  expect(() => x.advance(A, semiring.minPlus, { state: x, window: NaN })).toThrow(/a window of at least 0/);
  expect(() => x.advance(A.resize(5, 4), semiring.minPlus, { state: x.resize(4), window: 1 })).toThrow(/square/);
});

test.each([
  ["js", reference],
  ["cpu", executor.cpu()],
  ["a pinned cpu", executor.cpu({ partitions: 3 })],
])("on %s it is the separate calls, and old versions stay", (_, on) =>
  forSeeds(120, (random) => checkSearch(random, on, random.pick([1, 9, 60, 400]))),
);

test("so it is while the search is small beside the graph", () =>
  forSeeds(150, (random) => checkSearch(random, executor.cpu(), random.pick([9, 60, 100]), true, 20_000)));

test("so it is on several threads, by push and by pull", () => {
  const on = executor.cpu({ threads: 3 });
  const { steps } = executor.trace(() => forSeeds(10, (random) => checkSearch(random, on, 12_000, true)));
  const formats = steps.filter(({ op }) => op === "advance").map(({ format }) => format);
  expect(new Set(formats)).toEqual(new Set(["csc", "csr"]));
});

test("a float sum has the same bits on any number of threads, by push, scatter, pull and panels", () => {
  const random = randomFrom(1);
  const { rows, cols } = random.matrix(50_000, 50_000, "bool", 700_000).toCOO();
  const values = Float64Array.from(rows, random.unit).map(Math.sin);
  const vectors = [0.05, 1].map((density) =>
    random.vector(50_000, "float64", density).apply((v, i) => v + 1 / (1 + i)),
  );
  const runs = [1, 2, 7].map((threads) =>
    executor.use(executor.cpu({ threads }), () => {
      const M = Matrix.fromCOO({ nrows: 50_000, ncols: 50_000, rows, cols, values });
      const sums = vectors.flatMap((x) => Array.from({ length: 14 }, () => x.vxm(M).reduce(monoid.plus)));
      return [sums, plain(vectors[0].vxm(M))];
    }),
  );
  expect(runs.slice(1)).toEqual([runs[0], runs[0]]);
});

test("in a mesh, whose columns repeat their rows, each vertex still gets its lowest parent", () => {
  const line = Matrix.fromDense(
    Array.from({ length: 24 }, (_, i) => Array.from({ length: 24 }, (_, j) => Math.abs(i - j) <= 1)),
    { missing: false },
  );
  const mesh = line.kronecker(line, binary.pair).kronecker(line, binary.pair);
  const random = randomFrom(1);
  const indices = Array.from({ length: 4000 }, (_, i) => 3000 + i).filter(() => random.unit() < 0.8);
  const state = Vector.fromCOO({ size: mesh.nrows, indices, dtype: "int32" });
  const parents = Vector.empty(mesh.nrows, "int32");
  for (const frontier of [state, state.apply((_, i) => i % 7)])
    for (const [ring, options] of [
      [semiring.minFirst, { accum: binary.min, parents }],
      [semiring.minFirst, { parents }],
      [semiring.minFirst, {}],
      [semiring.plusFirst, {}],
    ]) {
      const [want, ...results] = [reference, executor.cpu({ threads: 2 }), executor.cpu({ threads: 3 })].map((on) =>
        frontier.advance(mesh, ring, { state, ...options, executor: on }),
      );
      for (const got of results)
        for (const part of Object.keys(want).filter((key) => want[key]))
          expect(got[part].equals(want[part])).toBe(true);
    }
});
