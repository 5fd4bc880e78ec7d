import { binary, executor, Matrix, monoid, MsrepError, selector, semiring, spmv, unary, Vector } from "msrep";
import { COO, CSR, PCSC, PCSR } from "msrep/formats";
import { describe, expect, test } from "vitest";

const A = Matrix.fromDense([
  [1, 2, 3],
  [4, 5, 6],
]);
const [x, ints] = [Vector.fromDense([1, 2, 3]), Vector.fromDense(Int8Array.of(1, 2, 3))];
const coo = { nrows: 2, ncols: 2, rows: [0, 1], cols: [0, 1], values: [1, 2] };
const csr = (changes) => ({ ...A.toCSR(), ...changes });
const floats = (length) => new Float64Array(length);
const column = (n) =>
  Matrix.fromCOO({ nrows: n, ncols: 1, rows: Uint32Array.from({ length: n }, (_, i) => i), cols: new Uint32Array(n) });

function detached(array) {
  structuredClone(array.buffer, { transfer: [array.buffer] });
  return array;
}

function changedAfterwards(change) {
  const format = A.toCSR();
  change(format);
  return spmv(format, floats(3), { executor: executor.cpu({ partitions: 2 }) });
}

const CASES = {
  DimensionMismatch: [
    [() => A.T.mxv(x), /mxv: expected a matrix with 3 columns.*got one with 2\. Did you mean its transpose/],
    [() => x.vxm(A), /vxm.*3 rows/],
    [() => A.mxm(A), /mxm/],
    [() => A.mxv(x, semiring.plusTimes, { mask: x }), /mask of shape 2, got 3/],
    [() => A.add(A.T), /shape 2 x 3, got 3 x 2/],
    [() => x.assign(x, { indices: [0] }), /the source of shape 1/],
    [() => Matrix.fromCOO({ ...coo, values: [1] }), /values of length 2/],
    [() => Matrix.fromDense([[1], [1, 2]]), /row 1 of length 1/],
    [() => spmv(A, floats(2)), /x of length 3/],
  ],
  DomainMismatch: [
    [() => Vector.fromDense([1.5], { dtype: "int32" }), /int32 can hold, got 1\.5/],
    [() => Vector.fromDense(Int32Array.of(300), { dtype: "uint8" }), /got 300/],
    [() => Vector.fromDense(["1"]), /got "1"/],
    [() => ints.set(0, 128), /int8/],
    [() => ints.assign(300, { dtype: "float64" }), /int8/],
    [() => ints.assign(NaN), /int8/],
    [() => ints.apply(binary.times.right(0.5)), /dtype/],
    [() => ints.select(selector.gt(1000)), /dtype/],
    [() => ints.apply((value) => value / 2), /your function.*got 0\.5/],
    [() => x.apply(() => undefined), /got undefined/],
    [
      () =>
        x.cast("bool").ewiseAdd(
          x.cast("bool"),
          binary.define((a, b) => a + b),
        ),
      /bool can hold, got 2/,
    ],
    [() => spmv(A, floats(3), { out: new Float32Array(2) }), /Float64Array for out/],
  ],
  IndexOutOfBounds: [
    [() => x.get(3), /Indices start at 0/],
    [() => A.get(0, -1), /a column/],
    [() => Matrix.fromCOO({ ...coo, rows: [0, 2 ** 32] }), /rows\[1\]/],
    [() => Matrix.fromCOO({ ...coo, cols: Uint32Array.of(2, 0) }), /cols\[0\]/],
    [() => Matrix.fromCOO({ ...coo, cols: Int32Array.of(-1, 0) }), /got -1/],
    [() => Matrix.fromCOO(coo).get(-1, 0), /got -1.*label is unknown/s],
    [() => x.extract({ start: 0, stop: 4 }), /got 3/],
    [() => changedAfterwards(({ colIdx }) => (colIdx[4] = 3)), /colIdx\[4\]/],
  ],
  InvalidValue: [
    [() => A.select(selector.tril), /Call it, as in selector.tril\(\)/],
    [() => x.vxm(Promise.resolve(A)), /got a Promise. Await it/],
    [() => x.get(0.5), /an integer/],
    [() => A.mxv(x, semiring.plusTimes, { masks: x }), /known option, got "masks"/],
    [() => A.mxv(x, { mask: x }), /Options come after the semiring/],
    [() => A.mxv(x, semiring.plusTimes, { complement: true }), /a mask to complement/],
    [() => A.mxv([1, 2, 3]), /a Vector/],
    [() => x.apply(binary.plus), /Bind one operand/],
    [() => x.reduce(binary.plus), /a monoid/],
    [() => x.apply(unary.abs, { dtype: "double" }), /a dtype/],
    [() => x.assign(1, { indices: [1, 0, 1] }), /1 more than once/],
    [() => Matrix.fromCOO({ ...coo, rows: [1, 1], cols: [0, 0], values: [3, 3] }), /\(1, 0\) more than once.*dup/],
    [() => Matrix.fromCSR(csr({ rowPtr: [0, 7, 6] })), /never to decrease/],
    [() => Matrix.fromCSR(csr({ rowPtr: [1, 3, 6] })), /start at 0/],
    [() => new CSR(csr({ rowPtr: Uint32Array.of(0, 6) })), /2 \+ 1 pointers/],
    [() => new CSR(csr({ colIdx: [0, 1, 2, 0, 1, 2] })), /a Uint32Array for colIdx/],
    [() => changedAfterwards(({ rowPtr }) => (rowPtr[1] = 99)), /never to decrease/],
    [() => changedAfterwards(({ values }) => detached(values)), /detached/],
    [() => Vector.fromDense(detached(floats(3))), /detached/],
    [() => ((same) => spmv(Matrix.identity(2, "bool"), same, { out: same }))(floats(2)), /out apart from x/],
    [() => spmv(A, floats(3), { beta: 1 }), /since beta/],
    [() => A.toCSR().partition(0), /at least 1/],
    [() => A.toCSR().partition([1, -1]), /not negative/],
    [
      () =>
        new COO({
          nrows: 2,
          ncols: 2,
          rows: Uint32Array.of(1, 0),
          cols: Uint32Array.of(1, 0),
          values: floats(2),
        }).partition(2, { balance: "rows" }),
      /neither axis/,
    ],
    [() => PCSR.merge(A.toCSR().partition(3).slice(1)), /in order/],
    [() => PCSC.merge(A.toCSR().partition(3)), /PCSC partitions/],
    [() => executor.cpu({ thread: 2 }), /known option/],
    [() => executor.js({ partitions: 0 }), /valid partitions, got 0/],
    [() => executor.use(executor.js(), async () => {}), /synchronous/],
    [() => new Matrix({}), /fromCOO/],
  ],
  LimitExceeded: [
    [() => Vector.full(2 ** 31 - 1, 1).top(2 ** 31), /top.*heap/],
    [() => Vector.empty(2 ** 31, "bool"), /2147483647/],
    [() => column(70_000).mxm(column(70_000).T), /mxm.*at most 4294967295 entries/],
    [() => column(40_000).kronecker(column(120_000).T), /kronecker/],
    [() => column(70_000).kronecker(column(70_000)), /a dimension/],
    [() => Matrix.empty(1e5, 1e5, "bool").toDense(), /toCSR/],
    [() => Matrix.empty(1e5, 1e5, "bool").assign(true), /assign/],
  ],
  ExecutorError: [
    [() => x.reduce(monoid.plus, { executor: ((on) => (on.dispose(), on))(executor.cpu()) }), /disposed/],
  ],
};

describe.each(Object.entries(CASES))("%s", (name, cases) => {
  test.each(cases.map(([call, message]) => [message, call]))("%s", (message, call) => {
    expect(call).toThrow(MsrepError);
    expect(call).toThrow(expect.objectContaining({ name, message: expect.stringMatching(message) }));
  });
});

test("an array that lies about its length, or is changed by another argument, is judged by what it really holds", () => {
  class Liar extends Uint32Array {
    get length() {
      return 1000;
    }
  }
  expect(Matrix.fromCOO({ ...coo, rows: new Liar([0, 1]) }).nvals).toBe(2);
  const rows = Uint32Array.of(0, 1);
  const values = Object.defineProperty([1, 2], 0, { get: () => (rows[1] = 1e9) });
  expect(() => Matrix.fromCOO({ ...coo, rows, values })).toThrow(/rows\[1\]/);
});
