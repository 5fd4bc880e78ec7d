import { binary, executor, Matrix, monoid, semiring, Vector } from "msrep";
import { describe, expect, test } from "vitest";
import { FORMATS, forSeeds, plain, reference } from "./support/arbitrary.js";

//  . 2 3
//  . . .
//  4 . 0
const A = Matrix.fromCOO({ nrows: 3, ncols: 3, rows: [0, 0, 2, 2], cols: [1, 2, 0, 2], values: [2, 3, 4, 0] });
const x = Vector.fromDense([1, 10, 100]);
const entries = (value) => [...value].join(" ");

describe.each([
  ["js", executor.js()],
  ["cpu", executor.cpu({ partitions: 3 })],
])("worked by hand, on %s", (_, on) => {
  const is = (want, compute) => expect(entries(executor.use(on, compute))).toBe(want);

  test("an empty row has no entry, and a stored zero counts", () => {
    is("0,320 2,4", () => A.mxv(x));
    is("0,12 2,5", () => A.mxv(x, semiring.minPlus));
    is("0,2 2,2", () => A.mxv(x, semiring.plusPair));
  });

  test("vxm gives the multiply the vector's value first", () => {
    const plusMinus = semiring.define(monoid.plus, binary.minus);
    is("0,96 1,-1 2,98", () => x.vxm(A, plusMinus));
    is("0,-96 1,1 2,-98", () => A.T.mxv(x, plusMinus));
    is("0,100 1,1 2,101", () => x.vxm(A, semiring.plusFirst));
  });

  test("positional operators", () => {
    const most = (op) => semiring.define(monoid.max, binary[op]);
    is("0,0 2,2", () => A.mxv(x, most("firsti")));
    is("0,2 2,2", () => A.mxv(x, most("firstj")));
    is("0,1 2,0", () => A.mxv(x, semiring.minSecondi));
    is("0,0 2,0", () => A.mxv(x, most("secondj")));
    is("0,0 1,0 2,0", () => x.vxm(A, most("firsti")));
    is("0,2 1,0 2,0", () => x.vxm(A, semiring.minSecondi));
    is("0,0 1,1 2,2", () => x.vxm(A, most("secondj")));
    is("0,0,2 0,2,2 2,0,2 2,1,0 2,2,0", () => A.mxm(A, semiring.minSecondi));
  });

  test("mask, accum and replace", () => {
    const into = Vector.fromDense([7, 8, 9]);
    const mask = Vector.fromCOO({ size: 3, indices: [0, 1, 2], values: [1, 1, 0] });
    const written = (options) => () => A.mxv(x, semiring.plusTimes, { into, mask, ...options });
    is("0,320 2,9", written({}));
    is("0,320", written({ replace: true }));
    is("0,320 2,4", written({ structural: true }));
    is("0,7 1,8 2,4", written({ complement: true }));
    is("0,327 1,8 2,9", written({ accum: binary.plus }));
    is("0,327 1,8", written({ accum: binary.plus, replace: true }));
  });

  test("mxm, also with a mask and with a full right operand", () => {
    is("0,0,12 0,2,0 2,0,0 2,1,8 2,2,12", () => A.mxm(A));
    is("0,2,0 2,0,0 2,2,12", () => A.mxm(A, semiring.plusTimes, { mask: A, structural: true }));
    is("0,0,12 2,1,8 2,2,12", () => A.mxm(A, semiring.plusTimes, { mask: A, complement: true }));
    is("0,0,21 0,1,26 2,0,4 2,1,8", () =>
      A.mxm(
        Matrix.fromDense([
          [1, 2],
          [3, 4],
          [5, 6],
        ]),
      ),
    );
  });

  test("min ignores a NaN unless there is nothing else", () => {
    is("0,103 2,100", () => A.mxv(Vector.fromDense([NaN, NaN, 100]), semiring.minPlus));
    is("0,NaN 2,NaN", () => A.mxv(Vector.full(3, NaN), semiring.minPlus));
  });

  test("a user's semiring", () => {
    const maxHypot = semiring.define(monoid.define(Math.max, -Infinity), binary.define(Math.hypot));
    is("0,5 2,5", () => A.mxv(Vector.fromDense([3, 0, 4]), maxHypot));
    expect(executor.trace(() => A.mxv(x, maxHypot, { executor: on })).steps.at(-1)).toMatchObject({
      op: "mxv",
      engine: "js",
    });
  });
});

const NAMED = Object.entries(semiring).filter(([name]) => name !== "define");
const NATIVE_DTYPES = ["bool", "int32", "int64", "float32", "float64"];
const EXECUTORS = [
  executor.cpu(),
  executor.cpu({ cache: false, threads: 3 }),
  ...FORMATS.flatMap((format) => [
    executor.cpu({ format, partitions: 7 }),
    executor.js({ format, partitions: 3, balance: "rows" }),
  ]),
];

/** `any` may pick whichever term it likes, so only the pattern is compared. */
const comparable = (result, ring) =>
  plain(ring.add === monoid.any ? result.apply(() => true, { dtype: "bool" }) : result);

describe.each(NAMED)("%s agrees with the plain engine", (_, ring) => {
  const maskOf = (random, make) =>
    random.pick([{}, { mask: make(), structural: random.unit() < 0.5, complement: random.unit() < 0.5 }]);

  test("in mxv and vxm", () =>
    forSeeds(25, (random) => {
      const [nrows, ncols, dtype] = [1 + random.below(400), 1 + random.below(400), random.pick(NATIVE_DTYPES)];
      const [M, v] = [random.matrix(nrows, ncols, dtype), random.vector(ncols, random.pick([dtype, undefined]))];
      const options = maskOf(random, () => random.vector(nrows));
      const product = random.pick([
        (on) => M.mxv(v, ring, { ...options, executor: on }),
        (on) => v.vxm(M.T, ring, { ...options, executor: on }),
      ]);
      const want = comparable(product(reference), ring);
      for (const on of EXECUTORS) expect(comparable(product(on), ring), on.describe()).toEqual(want);
    }));

  test("and a mask of a few rows gives those rows of the whole product", () =>
    forSeeds(6, (random) => {
      const dtype = random.pick(NATIVE_DTYPES);
      const [M, v] = [random.matrix(900, 300, dtype, 1500), random.vector(300, dtype, random.pick([0.3, 1]))];
      const options = { mask: random.vector(900, "int8", 0.02), structural: random.unit() < 0.5 };
      const want = comparable(M.mxv(v, ring, { executor: reference }).extract("all", options), ring);
      for (const on of [reference, executor.cpu()])
        expect(comparable(M.mxv(v, ring, { ...options, executor: on }), ring)).toEqual(want);
    }));

  test("in mxm", () =>
    forSeeds(10, (random) => {
      const [m, k, n, dtype] = [
        1 + random.below(60),
        1 + random.below(60),
        1 + random.below(60),
        random.pick(NATIVE_DTYPES),
      ];
      const [L, R] = [random.matrix(m, k, dtype), random.matrix(k, n, dtype)];
      const right =
        random.unit() < 0.3 ? R.assign(random.scalar(dtype), { mask: R, structural: true, complement: true }) : R;
      const options = maskOf(random, () => random.matrix(m, n));
      const product = (on) => comparable(L.mxm(right, ring, { ...options, executor: on }), ring);
      expect(product(EXECUTORS[2])).toEqual(product(reference));
    }));

  test("and has native kernels", () => {
    for (const dtype of NATIVE_DTYPES) {
      const { steps } = executor.trace(() => A.cast(dtype).mxv(x.cast(dtype), ring, { executor: EXECUTORS[2] }));
      expect(steps.find(({ op }) => op === "mxv").engine).toBe("cpu");
    }
  });
});

test("values that all happen to be equal survive a transpose", () => {
  const cols = Uint32Array.from({ length: 1000 }, (_, j) => j);
  const M = Matrix.fromCOO({ nrows: 8000, ncols: 8000, rows: new Uint32Array(1000).fill(3), cols });
  const y = M.mxv(Vector.fromCOO({ size: 8000, indices: cols }), semiring.define(monoid.plus, binary.firsti), {
    executor: executor.cpu({ format: "csc" }),
  });
  expect([...y]).toEqual([[3, 3000]]);
});

test("an operand whose values are ignored is never cast", () => {
  const { steps } = executor.trace(() =>
    A.cast("int8").mxv(x, semiring.plusSecond, { executor: executor.cpu({ format: "csr" }) }),
  );
  expect(steps.map(({ op }) => op)).toEqual(["cast", "mxv"]);
});
