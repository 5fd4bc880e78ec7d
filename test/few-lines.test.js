// The kernels that read only some rows or columns of a matrix.
import { binary, executor, monoid, semiring, unary, Vector } from "msrep";
import { expect, test } from "vitest";
import { forSeeds, reference } from "./support/arbitrary.js";
import { expectAgreement, largeMatrix } from "./support/model.js";
import { scattered } from "./support/scattered.js";

const TEAMS = [1, 7].map((threads) => executor.cpu({ threads }));

test("a push has the same bits whether one thread adds its terms at once, or many sort them", () => {
  forSeeds(1, (random) => {
    const A = largeMatrix(random, 100_000, 200_000).apply((value) => Math.sin(value));
    const x = Vector.fromDense(Float64Array.from({ length: 1000 }, () => random.unit() - 0.5)).resize(A.nrows);
    const [frontier, state] = [
      x.ewiseAdd(random.vector(A.nrows, "float64", 0.1), binary.first),
      random.vector(A.ncols, "float64", 0.3),
    ];
    for (const accum of [undefined, binary.plus]) {
      const [direct, sorted, plain] = [...TEAMS, reference].map(
        (executor) => frontier.advance(A, semiring.plusTimes, { state, accum, executor }).frontier,
      );
      expect([direct.equals(sorted), direct.isClose(plain, { absTol: 1e-9 })]).toEqual([true, true]);
    }
  });
});

test("a pull of listed rows, of which some are empty and some long", () => {
  forSeeds(1, (random) => {
    const A = largeMatrix(random, 20_000);
    const x = Vector.fromDense(Float64Array.from({ length: A.ncols }, () => random.below(9)));
    const mask = random
      .vector(A.nrows, "bool", 0.02)
      .set(0, true)
      .set(A.nrows - 1, true);
    for (const ring of [semiring.plusTimes, semiring.minSecond])
      for (const executor of TEAMS)
        expect(A.mxv(x, ring, { mask, executor }).equals(A.mxv(x, ring, { mask, executor: reference }))).toBe(true);
  });
});

test("extracting short rows, the last of the matrix among them", () => {
  forSeeds(1, (random) => {
    const A = largeMatrix(random, 30_000, 60_000);
    const rows = Uint32Array.from({ length: 70_000 }, (_, k) =>
      k % 9 ? 100 + random.below(A.nrows - 100) : A.nrows - 1,
    );
    for (const dtype of ["int8", "float64"])
      expectAgreement(() =>
        A.set(A.nrows - 1, 0, 1)
          .cast(dtype)
          .extract(rows, "all"),
      );
  });
});

test.each(["float64", "float32", "int32", "int64"])("a pull of a %s bitmap whose values look like its gaps", (dtype) =>
  forSeeds(6, (random) => {
    const A = scattered(random.pick([300, 9000]), 9).apply(unary.one, { dtype: "bool" });
    const extremes = [monoid.min, monoid.max].map((add) => add.identity(dtype));
    const awkward = [...extremes, ...(dtype.startsWith("float") ? [NaN, -0, 0, 2] : [0, 2])];
    const pattern = random.vector(A.ncols, "bool", random.pick([0.15, 0.6])).toCOO();
    const values = Array.from(pattern.indices, () => random.pick(awkward));
    const x = Vector.fromCOO({ ...pattern, dtype, values: dtype === "int64" ? values.map(BigInt) : values });
    const options = random.pick([{}, { mask: random.vector(A.nrows, "bool", 0.5), structural: true }]);
    for (const add of [monoid.plus, monoid.min, monoid.max]) {
      const product = (on) => A.mxv(x, semiring.define(add, binary.second), { ...options, executor: on }).toCOO();
      const [want, got] = [reference, executor.cpu({ format: "csr", threads: 3, partitions: 7 })].map(product);
      expect(got.indices).toEqual(want.indices);
      // Which zero min and max take is open.
      const comparable = ({ values }) => Array.from(values, (v) => (add !== monoid.plus && v === 0 ? 0 : v));
      expect(comparable(got)).toEqual(comparable(want));
    }
  }),
);
