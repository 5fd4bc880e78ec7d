// The methods that the matrix kernels choose between, each on operands that reach it, against the TypeScript engine.
import { binary, executor, Matrix, monoid, selector, semiring, Vector } from "msrep";
import { describe, expect, test } from "vitest";
import { DTYPES, forSeeds, plain, reference } from "./support/arbitrary.js";

const TEAMS = [1, 3, 40].map((threads) => executor.cpu({ threads, partitions: threads }));
const RINGS = [
  semiring.plusTimes,
  semiring.minPlus,
  semiring.plusPair,
  semiring.anyPair,
  semiring.plusFirst,
  semiring.maxSecond,
  semiring.minSecondi,
  semiring.define(monoid.plus, binary.minus), // it runs from programs
];

/** Rows of about `length` entries within `reach` of the diagonal, among empty and much longer ones. Its sums round. */
function banded(random, n, length = random.pick([2, 5, 14]), reach = random.pick([20, n])) {
  const [rows, cols] = [[], []];
  for (let i = 0; i < n; i++)
    for (let k = random.below(random.unit() < 0.01 ? 300 : 2 * length); k > 0; k--) {
      rows.push(i);
      cols.push((i + random.below(reach)) % n);
    }
  return Matrix.fromCOO({ nrows: n, ncols: n, rows, cols, values: rows.map(random.unit), dup: binary.plus });
}

function expectOnAllTeams(compute, expected = executor.use(reference, compute)) {
  for (const team of TEAMS) expect(executor.use(team, compute).equals(expected), team.describe()).toBe(true);
}

describe("mxm", () => {
  test("short and long rows give the same bits on any number of threads, with and without a complemented mask", () => {
    forSeeds(30, (random) => {
      const n = random.pick([7, 150, 1500]);
      const [A, B, ring] = [banded(random, n), banded(random, n), random.pick(RINGS)];
      const write = random.unit() < 0.3 ? { mask: banded(random, n, 1), structural: true, complement: true } : {};
      expectOnAllTeams(() => A.mxm(B, ring, write));
    });
  });

  test("a masked product is the same by rows and by dot products", () => {
    forSeeds(30, (random) => {
      const n = random.pick([7, 150, 1500]);
      const [A, B, mask, ring] = [banded(random, n), banded(random, n), banded(random, n), random.pick(RINGS)];
      const byColumns = Matrix.fromCSC(B.toCSC());
      const expected = executor.use(reference, () => A.mxm(B, ring).transpose().transpose({ mask, structural: true }));
      for (const right of [B, byColumns]) {
        const product = () => A.mxm(right, ring, { mask, structural: true });
        expect(executor.use(reference, product).equals(expected)).toBe(true);
        expectOnAllTeams(product, expected);
      }
    });
  });

  test("a masked product does not transpose a factor that is stored by columns", () => {
    const L = Matrix.fromCOO({ nrows: 3, ncols: 3, rows: [1, 2, 2], cols: [0, 0, 1] });
    const { result, steps } = executor.trace(() => L.mxm(L.T, semiring.plusPair, { mask: L }));
    expect([...result]).toEqual([[2, 1, 1]]);
    expect(steps.map(({ op }) => op)).not.toContain("transpose");
  });
});

test("a band of a matrix of several chunks", () => {
  forSeeds(6, (random) => {
    const [A, test] = [banded(random, 12_000), random.pick([selector.tril, selector.triu, selector.offdiag])];
    const k = random.below(12);
    expectOnAllTeams(() => A.select(test(k)));
  });
});

test("one entry too many, too few, moved or changed is no longer symmetric", () => {
  forSeeds(12, (random) => {
    const half = banded(random, random.pick([40, 6000]));
    const S = half.add(half.T);
    const { rows, cols } = S.toCOO();
    const k = random.below(rows.length);
    const [i, j] = [rows[k], cols[k]];
    const added = S.set(random.below(S.nrows), j, 1).cast("bool");
    for (const A of [S, S.delete(i, j), S.set(i, j, -1), added, added.delete(i, j)]) {
      const [csr, { ncols }] = [A.toCSR(), A];
      const expected = executor.use(reference, () => A.T.toCSR());
      for (const team of [...TEAMS, executor.cpu({ threads: 4 })]) {
        const { rowPtr, colIdx, values } = executor.use(team, () => Matrix.fromCSR(csr).T.toCSR());
        const turned = Matrix.fromCSR({ nrows: ncols, ncols, rowPtr, colIdx, values });
        expect(turned.equals(Matrix.fromCSR(expected))).toBe(true);
      }
    }
  });
});

test("a symmetric matrix is never transposed", () => {
  forSeeds(4, (random) => {
    const half = banded(random, 6000, 5);
    const csr = half.add(half.T).toCSR();
    for (const team of [...TEAMS, executor.cpu({ threads: 4 })]) {
      const { steps } = executor.trace(() => executor.use(team, () => Matrix.fromCSR(csr).toCSC()));
      expect(steps.map(({ op }) => op).filter((op) => op !== "reduce")).toEqual(["symmetry"]);
    }
  });
});

describe("outer under a mask", () => {
  test("it costs what the mask does", () => {
    const n = 1e6;
    const heights = Vector.full(n, 0).apply((_, i) => i * i);
    const mask = Matrix.fromCOO({ nrows: n, ncols: n, rows: [1, 3, 3], cols: [2, 0, 3], values: [1, 1, 0] });
    expect([...heights.outer(heights, binary.minus, { mask })].join(" ")).toBe("1,2,-3 3,0,9");
  });

  test("it agrees with the whole product, masked afterwards", () => {
    const ops = [
      binary.minus,
      binary.eq,
      binary.first,
      binary.second,
      binary.secondi,
      binary.define((p, q) => p > q, { dtype: "bool" }),
    ];
    forSeeds(80, (random) => {
      const [nrows, ncols] = [1 + random.below(70), 1 + random.below(70)];
      const [u, v, op] = [random.vector(nrows), random.vector(ncols), random.pick(ops)];
      const rule = { mask: random.matrix(nrows, ncols), structural: random.unit() < 0.5 };
      if (random.unit() < 0.3) rule.into = random.matrix(nrows, ncols);
      const expected = plain(executor.use(reference, () => u.outer(v, op).transpose().transpose(rule)));
      for (const on of [reference, ...TEAMS])
        expect(plain(u.outer(v, op, { ...rule, executor: on }))).toEqual(expected);
    });
  });

  test("many entries, and a function whose result does not fit", () => {
    forSeeds(2, (random) => {
      const [mask, v] = [
        banded(random, 8000, 5),
        Vector.fromDense(Int32Array.from({ length: 8000 }, () => random.below(99))),
      ];
      expectOnAllTeams(() => v.outer(v, binary.minus, { mask: mask.T }));
      const halved = binary.define((p, q) => (p + q) / 2);
      for (const on of TEAMS) expect(() => v.outer(v, halved, { mask, executor: on })).toThrow(/int32/);
    });
  });
});

describe("modeRows", () => {
  test("weights count, the least wins a tie, and a row without a voter has no result", () => {
    const A = Matrix.fromDense(
      [
        [1, 1, 1, 0],
        [1, 1, 3, 0],
        [0, 2, 2, 9],
        [0, 0, 0, 1],
      ],
      { missing: 0 },
    );
    const x = Vector.fromCOO({ size: 4, indices: [0, 1, 2], values: [7, 7, 5], dtype: "int32" });
    for (const on of [reference, ...TEAMS])
      expect(plain(A.modeRows(x, { executor: on }))).toEqual(
        plain(Vector.fromCOO({ size: 4, indices: [0, 1, 2], values: [7, 5, 5], dtype: "int32" })),
      );
  });

  test("a total that is NaN loses, and a value that is NaN wins only by its votes", () => {
    const A = Matrix.fromDense([
      [NaN, -5, -6],
      [1, 1, 1],
      [1, 1, 2],
    ]);
    expect([...A.modeRows(Vector.fromDense([1, 2, NaN])).toDense()]).toEqual([2, 1, NaN]);
    for (const on of TEAMS)
      expect([...A.modeRows(Vector.fromDense(Int32Array.of(1, 2, 3)), { executor: on }).toDense()]).toEqual([2, 1, 3]);
  });

  test("it agrees with a count by sorting, in every dtype, on every engine and in a vast frame", () => {
    forSeeds(60, (random) => {
      const [nrows, ncols] = [1 + random.below(60), 1 + random.below(400)];
      const A = random.matrix(nrows, ncols);
      const x = random.vector(ncols, random.pick(["int32", random.pick(DTYPES)]));
      const totals = Array.from({ length: nrows }, () => new Map());
      for (const [i, j, weight] of A) {
        const value = x.get(j);
        if (value !== undefined) totals[i].set(value, (totals[i].get(value) ?? 0) + Number(weight));
      }
      const best = (votes) => [...votes].sort((p, q) => q[1] - p[1] || Number(p[0]) - Number(q[0]))[0][0];
      const expected = totals.flatMap((votes, i) => (votes.size > 0 ? [[i, best(votes)]] : []));
      for (const on of [reference, ...TEAMS]) {
        expect([...A.modeRows(x, { executor: on })]).toEqual(expected);
        expect([...A.resize(2e9, 2e9).modeRows(x.resize(2e9), { executor: on })]).toEqual(expected);
      }
    });
  });

  test("a bias helps only a value that has a vote, and one without an entry has none", () => {
    const A = Matrix.fromDense(
      [
        [3, 2, 0],
        [3, 0, 2],
        [0, 2, 1],
      ],
      { missing: 0 },
    );
    const x = Vector.fromDense(Int32Array.of(0, 1, -7));
    const bias = Vector.fromCOO({ size: 3, indices: [0, 2], values: [-1.5, 99] });
    for (const on of [reference, ...TEAMS])
      expect([...A.modeRows(x, { bias, executor: on }).toDense()]).toEqual([1, -7, 1]);
    expect(() => A.modeRows(x.cast("float64"), { bias })).toThrow(/int32 values/);
    expect(() => A.modeRows(x, { bias: [1] })).toThrow(/a Vector for bias/);
  });

  test("with a bias and a mask it is the best column of a product", () => {
    forSeeds(40, (random) => {
      const n = random.pick([9, 200, 3000]);
      const [A, bias] = [random.matrix(n, n, "float64"), random.vector(5, "float64")];
      const x = random.vector(n, "uint8").apply(binary.mod.right(5)).cast("int32");
      const rule = { mask: random.vector(n), complement: random.unit() < 0.3 };
      const { indices: rows, values: cols } = x.toCOO();
      const votes = A.mxm(Matrix.fromCOO({ nrows: n, ncols: 5, rows, cols }), semiring.plusFirst);
      const expected = plain(votes.ewiseCols(Vector.fromDense(bias.toDense()), binary.plus).argmaxRows(rule));
      for (const on of [reference, ...TEAMS])
        expect(plain(A.modeRows(x, { ...rule, bias, executor: on }))).toEqual(expected);
    });
  });

  test("long rows with many values", () => {
    forSeeds(4, (random) => {
      const A = banded(random, 8000, 14, 8000);
      const x = Vector.fromDense(Int32Array.from({ length: 8000 }, () => random.below(200) - 100));
      for (const votes of [A, A.cast("bool")]) expectOnAllTeams(() => votes.modeRows(x));
      const rule = { mask: random.vector(8000, "bool", 1), bias: random.vector(50) };
      expectOnAllTeams(() => A.modeRows(x, rule));
    });
  });

  test("the vector must fit", () => {
    expect(() => Matrix.empty(2, 3, "bool").modeRows(Vector.full(2, 1))).toThrow(/modeRows.*transpose/s);
  });
});
