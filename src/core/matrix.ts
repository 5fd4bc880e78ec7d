import { distributionOf } from "../executor/engine.js";
import {
  emptyCompressed,
  matrixData,
  positionIn,
  shapeOf,
  transposeOf,
  type MatrixData,
} from "../formats/compressed.js";
import { valueAt } from "../formats/values.js";
import { full } from "../formats/vector-data.js";
import { VectorStore } from "../formats/vector-store.js";
import type { COO, CSC, CSR } from "../formats/whole.js";
import { matrixRegion } from "../ops/assign.js";
import { MATRICES } from "../ops/container.js";
import { castMatrix } from "../ops/entries.js";
import { columnOf, diagonalOf, extractMatrix, rowOf } from "../ops/extract.js";
import type { IndexList } from "../ops/index-list.js";
import { kronecker } from "../ops/kronecker.js";
import { mxm } from "../ops/product/mxm.js";
import { mxv } from "../ops/product/mxv.js";
import { power } from "../ops/product/power.js";
import { diagonalMatrix, resizeMatrix } from "../ops/reshape.js";
import { rowsOf } from "../ops/transpose.js";
import { deleteMatrixEntry, setMatrixEntry } from "../ops/update.js";
import { binary, checkBinary, checkSemiring } from "../semiring/catalog.js";
import { checkDType, type ArrayOf, type DType, type Scalar } from "../semiring/dtype.js";
import type { Applied, DTypeOfValues, Multiplied, OrElse, Promote, Summed, ValueList } from "../semiring/inference.js";
import type { BinaryOp, Bindable, Monoid, Rule, Semiring, UnaryOp } from "../semiring/operators.js";
import { toScalar } from "../semiring/scalar.js";
import type { Selector } from "../semiring/selector.js";
import { checkDimension, checkIndex, checkInteger, invalid } from "../support/arguments.js";
import { printAs } from "../support/print.js";
import { callConcat, callReshape, callUpdate } from "./arrange.js";
import { assignKeys, checkInner, checkSquare } from "./calls.js";
import { matrixFromArray, matrixFromCompressed, matrixFromCOO, matrixFromDense } from "./construct.js";
import { contentsOf } from "./contents.js";
import { entryByEntry, reduceMatrix } from "./distributed.js";
import { readIndexList, readScalar } from "./input.js";
import { matrixText } from "./inspect.js";
import { matrixFromJSON, matrixToJSON, type MatrixJSON } from "./json.js";
import { callBestColumns, callEwiseLines, callModeRows, callSelectK, callSetLine, reduceLines } from "./lines.js";
import { matrices, whole } from "./matrices.js";
import type {
  Blocks,
  DenseOptions,
  IndexArray,
  Indices,
  Joined,
  MatrixAssign,
  MatrixChanges,
  MatrixWrite,
  ModeOptions,
  ReduceOptions,
  SelectKOptions,
  Tolerances,
  ValueOptions,
  VectorWrite,
} from "./options.js";
import { denseArray, denseRows, exportCOO, exportCSC, exportCSR, matrixEntries } from "./output.js";
import { matrixFromHandle, matrixHandle, type SharedMatrix } from "./share.js";
import { vectors, type Vector } from "./vector.js";

const ASSIGN_KEYS = assignKeys("rows", "cols");
/** Keeps users from making a Matrix out of arrays that were never checked. */
const TRUSTED = Symbol("trusted");

/**
 * An immutable sparse matrix. A stored zero is an entry; an absent entry is `undefined`.
 * As a graph, `A[i, j]` is an edge from i to j.
 * @example
 * ```ts
 * const A = Matrix.fromCOO({ nrows: 2, ncols: 2, rows: [0, 1], cols: [1, 0], values: [2, 3] });
 * A.mxv(Vector.fromDense([10, 100])).toDense(); // [200, 30]
 * ```
 */
export class Matrix<out T extends DType = DType> {
  readonly #data: MatrixData;
  #turned: Matrix<T> | undefined;
  /** For deep equality. @internal */
  readonly contents = contentsOf(this);

  static {
    const dataOf = (value: unknown): MatrixData | undefined =>
      value instanceof Matrix && #data in value ? value.#data : undefined;
    matrices.bind(dataOf, (data) => new Matrix(data, TRUSTED));
    printAs(Matrix.prototype as Matrix, (matrix) => matrixText(matrix.#data));
  }

  private constructor(data: MatrixData, token: symbol) {
    if (token !== TRUSTED)
      throw invalid("new Matrix", "no call of the constructor", data, "Use Matrix.fromCOO or Matrix.fromDense.");
    this.#data = data;
  }

  /** From coordinates in any order, and their values. */
  static fromCOO<V extends ValueList | undefined = undefined, D extends DType = never>(
    init: { nrows: number; ncols: number; rows: IndexArray; cols: IndexArray } & ValueOptions<V, D>,
  ): Matrix<OrElse<D, DTypeOfValues<V>>> {
    return matrices.wrap(matrixFromCOO(init));
  }

  /** From compressed sparse rows. A row's columns may come in any order. */
  static fromCSR<V extends ValueList | undefined = undefined, D extends DType = never>(
    init: { nrows: number; ncols: number; rowPtr: IndexArray; colIdx: IndexArray } & ValueOptions<V, D>,
  ): Matrix<OrElse<D, DTypeOfValues<V>>> {
    return matrices.wrap(matrixFromCompressed(init, false));
  }

  /** From compressed sparse columns. A column's rows may come in any order. */
  static fromCSC<V extends ValueList | undefined = undefined, D extends DType = never>(
    init: { nrows: number; ncols: number; colPtr: IndexArray; rowIdx: IndexArray } & ValueOptions<V, D>,
  ): Matrix<OrElse<D, DTypeOfValues<V>>> {
    return matrices.wrap(matrixFromCompressed(init, true));
  }

  /** From an array of rows. */
  static fromDense<V extends ValueList, D extends DType = never>(
    rows: readonly V[],
    options: DenseOptions<D> = {},
  ): Matrix<OrElse<D, DTypeOfValues<V>>> {
    return matrices.wrap(matrixFromDense(rows, options));
  }

  /**
   * From one array of `nrows * ncols` values, row by row. Zeros are entries too, unless `missing` is 0.
   * @example
   * ```ts
   * const features = Matrix.fromArray({ nrows: 1000, ncols: 64, values: new Float32Array(64_000) });
   * ```
   */
  static fromArray<V extends ValueList, D extends DType = never>(
    init: { nrows: number; ncols: number; values: V } & DenseOptions<D>,
  ): Matrix<OrElse<D, DTypeOfValues<V>>> {
    return matrices.wrap(matrixFromArray(init));
  }

  /** From what `toJSON` gave, or `JSON.parse` of its text. All of it is checked. */
  static fromJSON<D extends DType = DType>(json: MatrixJSON<D>): Matrix<D>;
  /** From an object of unknown origin. */
  static fromJSON(json: unknown): Matrix;
  static fromJSON(json: unknown): Matrix {
    return matrices.wrap(matrixFromJSON(json));
  }

  /** The matrix that `share` gave a handle for, in any thread. It uses the same memory. */
  static fromShared<D extends DType = DType>(handle: SharedMatrix<D>): Matrix<D> {
    return matrices.wrap(matrixFromHandle(handle));
  }

  /**
   * Blocks joined into one matrix, of their common dtype. Those of one row of blocks have the same height, and all rows of
   * blocks the same width.
   * @example
   * ```ts
   * const bipartite = Matrix.concat([[Matrix.empty(m, m, "bool"), A], [A.T, Matrix.empty(n, n, "bool")]]);
   * ```
   */
  static concat<const B extends Blocks, I extends DType = never, D extends DType = never>(
    blocks: B,
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, OrElse<D, Joined<B>>>> {
    return callConcat(blocks, write);
  }

  /** A matrix without entries. */
  static empty<D extends DType>(nrows: number, ncols: number, dtype: D): Matrix<D> {
    const call = "Matrix.empty";
    return matrices.wrap(
      matrixData(
        emptyCompressed(
          checkDimension(call, "nrows", nrows),
          checkDimension(call, "ncols", ncols),
          checkDType(call, dtype),
        ),
      ),
    );
  }

  /** Ones on the diagonal. */
  static identity<D extends DType>(n: number, dtype: D): Matrix<D> {
    const call = "Matrix.identity";
    return matrices.wrap(
      diagonalMatrix(VectorStore.of(full(checkDimension(call, "n", n), readScalar(call, 1, checkDType(call, dtype))))),
    );
  }

  /** The square matrix with the entries of `vector` on diagonal `k`: above the main one for `k > 0`. */
  static diag<D extends DType>(vector: Vector<D>, k = 0): Matrix<D> {
    const v = vectors.unwrap("Matrix.diag", "the diagonal", vector);
    checkDimension("Matrix.diag", "a size", v.size + Math.abs(checkInteger("Matrix.diag", "k", k)));
    return matrices.wrap(diagonalMatrix(v, k));
  }

  /** The number of rows. */
  get nrows(): number {
    return shapeOf(this.#data)[0];
  }

  /** The number of columns. */
  get ncols(): number {
    return shapeOf(this.#data)[1];
  }

  /** `[nrows, ncols]` */
  get shape(): [nrows: number, ncols: number] {
    return shapeOf(this.#data);
  }

  /** The number of entries. */
  get nvals(): number {
    return distributionOf(this.#data)?.nvals ?? MATRICES.nvals(this.#data);
  }

  /** The type of the entries. */
  get dtype(): T {
    return this.#data.stored.dtype as T;
  }

  /** Whether each rank of an MPI job holds only a share of the entries, as after reading with `executor.mpi()`. */
  get distributed(): boolean {
    return distributionOf(this.#data) !== undefined;
  }

  /** The whole matrix, on every rank. For a distributed matrix this is collective; any other is whole already. */
  gather(): Matrix<T> {
    return matrices.wrap(distributionOf(this.#data)?.collectives.gather(this.#data) ?? this.#data);
  }

  /** The transpose, in O(1). It shares this matrix's memory and caches. */
  get T(): Matrix<T> {
    // `A.T.T` is A itself, or a tool that follows getters would never end, as jest 29 does to report a difference.
    const turned = (this.#turned ??= new Matrix<T>(transposeOf(this.#data), TRUSTED));
    turned.#turned = this;
    return turned;
  }

  /** The entry at row `i` and column `j`, or `undefined`. */
  get(i: number, j: number): Scalar<T> | undefined {
    const { stored, transposed } = whole("get", this.#data);
    this.#checkPosition("get", i, j);
    const k = transposed ? positionIn(stored, j, i) : positionIn(stored, i, j);
    return k < 0 ? undefined : (toScalar(valueAt(stored, k), stored.dtype) as Scalar<T>);
  }

  /** The entries as `[i, j, value]`, by row and then by column. */
  [Symbol.iterator](): IterableIterator<[i: number, j: number, value: Scalar<T>]> {
    return matrixEntries(rowsOf(whole("iterating", this.#data))) as IterableIterator<[number, number, Scalar<T>]>;
  }

  /** A copy as coordinates, sorted by row and then by column. */
  toCOO(): COO<T> {
    return exportCOO(whole("toCOO", this.#data)) as COO<T>;
  }

  /** A copy as compressed sparse rows. */
  toCSR(): CSR<T> {
    return exportCSR(whole("toCSR", this.#data)) as CSR<T>;
  }

  /** A copy as compressed sparse columns. */
  toCSC(): CSC<T> {
    return exportCSC(whole("toCSC", this.#data)) as CSC<T>;
  }

  /** A copy as an array of rows, with `fill`, or zero, where there is no entry. */
  toDense(fill?: Scalar<T>): Scalar<T>[][] {
    return denseRows(whole("toDense", this.#data), fill ?? 0) as Scalar<T>[][];
  }

  /** A copy as one typed array, row by row, with `fill`, or zero, where there is no entry. */
  toArray(fill?: Scalar<T>): ArrayOf<T> {
    return denseArray(whole("toArray", this.#data), fill ?? 0) as ArrayOf<T>;
  }

  /** A copy as a plain object, exact in every dtype. `JSON.stringify` calls this. */
  toJSON(): MatrixJSON<T> {
    return matrixToJSON(whole("toJSON", this.#data)) as MatrixJSON<T>;
  }

  /**
   * A handle from which another thread makes this matrix without a copy. The first call moves it to shared memory.
   * @example
   * ```ts
   * new Worker(script, { workerData: A.share() }); // and there: Matrix.fromShared(workerData)
   * ```
   */
  share(): SharedMatrix<T> {
    return matrixHandle(whole("share", this.#data)) as SharedMatrix<T>;
  }

  /**
   * This matrix times the column `x`. The semiring is `plusTimes` unless given.
   * @example
   * ```ts
   * const relaxed = A.mxv(distances, semiring.minPlus, { into: distances, accum: binary.min });
   * ```
   */
  mxv<
    U extends DType,
    Add extends Rule = "arithmetic",
    Mul extends Rule = "arithmetic",
    I extends DType = never,
    D extends DType = never,
  >(
    x: Vector<U>,
    semiring?: Semiring<Add, Mul, Scalar<T>, Scalar<U>>,
    write?: VectorWrite<I, D>,
  ): Vector<OrElse<I, Summed<Add, Mul, T, U, D>>> {
    const [v, ring] = [vectors.unwrap("mxv", "the vector", x), checkSemiring("mxv", semiring)];
    const [nrows, ncols] = shapeOf(this.#data);
    checkInner("mxv", v.size, ncols, nrows, "columns");
    return vectors.run("mxv", [nrows], write, (checked) => mxv(this.#data, v, ring, checked));
  }

  /**
   * This matrix times `B`. The semiring is `plusTimes` unless given. Only what the mask lets through is computed.
   * @example
   * ```ts
   * const triangles = L.mxm(L, semiring.plusPair, { mask: L, structural: true }).reduce(monoid.plus);
   * ```
   */
  mxm<
    U extends DType,
    Add extends Rule = "arithmetic",
    Mul extends Rule = "arithmetic",
    I extends DType = never,
    D extends DType = never,
  >(
    B: Matrix<U>,
    semiring?: Semiring<Add, Mul, Scalar<T>, Scalar<U>>,
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, Summed<Add, Mul, T, U, D>>> {
    const [other, ring] = [matrices.unwrap("mxm", "the other operand", B), checkSemiring("mxm", semiring)];
    const [[nrows, inner], [otherRows, ncols]] = [shapeOf(this.#data), shapeOf(other)];
    checkInner("mxm", inner, otherRows, ncols, "rows");
    return matrices.run("mxm", [nrows, ncols], write, (checked) => mxm(whole("mxm", this.#data), other, ring, checked));
  }

  /**
   * The product of `k` copies of this square matrix, for `k` from 1. The semiring is `plusTimes` unless given. It takes about
   * log k products, but k where the grouping of named operators matters, as for `plusPair`. Your own must not let it matter.
   * @example
   * ```ts
   * const cheapestOfThreeEdges = A.power(3, semiring.minPlus);
   * ```
   */
  power<
    Add extends Rule = "arithmetic",
    Mul extends Rule = "arithmetic",
    I extends DType = never,
    D extends DType = never,
  >(
    k: number,
    semiring?: Semiring<Add, Mul, Scalar<T>, Scalar<T>>,
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, Summed<Add, Mul, T, T, D>>> {
    const [factors, ring] = [checkInteger("power", "k", k, 1), checkSemiring("power", semiring)];
    checkSquare("power", this.shape);
    return matrices.run("power", this.shape, write, (checked) =>
      power(whole("power", this.#data), factors, ring, checked),
    );
  }

  /** A block of `B`'s shape for each entry: `op` of that entry and each of `B`'s. `op` is `times` unless given. */
  kronecker<U extends DType, R extends Rule = "arithmetic", I extends DType = never, D extends DType = never>(
    B: Matrix<U>,
    op?: BinaryOp<R, Scalar<T>, Scalar<U>>,
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, Multiplied<R, T, U, D>>> {
    const [other, multiply] = [
      matrices.unwrap("kronecker", "the other operand", B),
      checkBinary("kronecker", op ?? binary.times),
    ];
    const shape = shapeOf(this.#data).map((own, axis) =>
      checkDimension("kronecker", "a dimension", own * shapeOf(other)[axis]),
    );
    return matrices.compute("kronecker", shape, write, (dtype) =>
      kronecker("kronecker", whole("kronecker", this.#data), other, multiply, dtype),
    );
  }

  /** All entries as one value. Without entries, that is the monoid's identity. */
  reduce<R extends Rule, Empty, D extends DType = never>(
    monoid: Monoid<R, Scalar<T>, Empty>,
    options?: ReduceOptions<D>,
  ): Scalar<Applied<R, T, D>> | Empty {
    return reduceMatrix(this.#data, monoid, options);
  }

  /** One value for each row that has entries. With `monoid.plus` on a pattern, these are the out-degrees. */
  reduceRows<R extends Rule, I extends DType = never, D extends DType = never>(
    monoid: Monoid<R, Scalar<T>>,
    write?: VectorWrite<I, D>,
  ): Vector<OrElse<I, Applied<R, T, D>>> {
    return reduceLines("reduceRows", this.#data, monoid, write);
  }

  /** One value for each column that has entries. With `monoid.plus` on a pattern, these are the in-degrees. */
  reduceCols<R extends Rule, I extends DType = never, D extends DType = never>(
    monoid: Monoid<R, Scalar<T>>,
    write?: VectorWrite<I, D>,
  ): Vector<OrElse<I, Applied<R, T, D>>> {
    return reduceLines("reduceCols", transposeOf(this.#data), monoid, write);
  }

  /**
   * The column of each row's largest entry; of equal ones, the lowest. A NaN loses to every number, and an empty row has
   * no result.
   * @example
   * ```ts
   * const predicted = scores.argmaxRows(); // a class for each vertex
   * ```
   */
  argmaxRows<I extends DType = never>(write?: VectorWrite<I>): Vector<OrElse<I, "int32">> {
    return callBestColumns("argmaxRows", this.#data, "largest", write);
  }

  /** Like `argmaxRows`, for each row's smallest entry. */
  argminRows<I extends DType = never>(write?: VectorWrite<I>): Vector<OrElse<I, "int32">> {
    return callBestColumns("argminRows", this.#data, "smallest", write);
  }

  /**
   * For each row, the commonest of the values that `x` has at the row's columns, where each entry votes with its own
   * value as its weight. Of values with equal votes the least wins. A row that meets no entry of `x` has no result,
   * and one that the mask leaves out costs nothing.
   * @example
   * ```ts
   * const guessed = nearestNeighbours.modeRows(classes); // each takes the class that most of its neighbours have
   * ```
   */
  modeRows<U extends DType, I extends DType = never, D extends DType = never>(
    x: Vector<U>,
    options?: ModeOptions<I, D>,
  ): Vector<OrElse<I, OrElse<D, U>>> {
    return callModeRows(this.#data, x, options);
  }

  /** The matrix of `this[rows[i], cols[j]]`. Indices may repeat. */
  extract<I extends DType = never, D extends DType = never>(
    rows: Indices,
    cols: Indices,
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, OrElse<D, T>>> {
    const lists = this.#readRegion("extract", rows, cols, false);
    const shape = lists.map(({ length }) => checkDimension("extract", "a dimension", length));
    return matrices.compute("extract", shape, write, (dtype) =>
      castMatrix(extractMatrix(whole("extract", this.#data), ...lists), dtype),
    );
  }

  /** Row `i`. */
  row(i: number): Vector<T> {
    return vectors.wrap(rowOf(whole("row", this.#data), checkIndex("row", "a row", i, shapeOf(this.#data)[0])));
  }

  /** Column `j`. */
  col(j: number): Vector<T> {
    return vectors.wrap(columnOf(whole("col", this.#data), checkIndex("col", "a column", j, shapeOf(this.#data)[1])));
  }

  /** The diagonal of the entries with `j - i === k`: above the main one for `k > 0`. */
  diag(k = 0): Vector<T> {
    return vectors.wrap(diagonalOf(whole("diag", this.#data), checkInteger("diag", "k", k)));
  }

  /** This matrix with `source` at `rows` and `cols`, or everywhere. The mask has this matrix's shape. */
  assign(source: Matrix | Scalar<T>, options?: MatrixAssign): Matrix<T> {
    const [rows, cols] = this.#readRegion("assign", options?.rows ?? "all", options?.cols ?? "all", true);
    return matrices.assign(
      whole("assign", this.#data),
      matrixRegion(this.#data, rows, cols),
      [rows.length, cols.length],
      source,
      options,
      ASSIGN_KEYS,
    );
  }

  /** This matrix with `value` at (i, j). It copies the matrix, so make many changes with one `update`. */
  set(i: number, j: number, value: Scalar<T>): Matrix<T> {
    this.#checkPosition("set", i, j);
    return matrices.wrap(
      setMatrixEntry(whole("set", this.#data), i, j, readScalar("set", value, this.#data.stored.dtype)),
    );
  }

  /** This matrix without an entry at (i, j). Like `set`, it copies the matrix. */
  delete(i: number, j: number): Matrix<T> {
    this.#checkPosition("delete", i, j);
    return matrices.wrap(deleteMatrixEntry(whole("delete", this.#data), i, j));
  }

  /**
   * This matrix without the pattern of `delete`, and then with the entries of `set`. A small batch costs about one copy of the
   * matrix. If its transpose has been made, that of the result costs one more, when it is first needed.
   * @example
   * ```ts
   * roads = roads.update({ set: opened, delete: closed });
   * ```
   */
  update(changes: MatrixChanges): Matrix<T> {
    return callUpdate(this.#data, changes);
  }

  /** This matrix with row `i` replaced by `v`, which is cast to its dtype. Like `set`, it copies the matrix. */
  setRow(i: number, v: Vector): Matrix<T> {
    return matrices.wrap(callSetLine("setRow", this.#data, "row", i, v));
  }

  /** This matrix with column `j` replaced by `v`, which is cast to its dtype. Like `set`, it copies the matrix. */
  setCol(j: number, v: Vector): Matrix<T> {
    return matrices.wrap(transposeOf(callSetLine("setCol", transposeOf(this.#data), "column", j, v)));
  }

  /** The transpose, like `T`, with write options. */
  transpose<I extends DType = never, D extends DType = never>(
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, OrElse<D, T>>> {
    const turned = transposeOf(this.#data);
    return entryByEntry("transpose", turned, write, {}, (m) =>
      matrices.compute("transpose", shapeOf(m), write, (dtype) => castMatrix(m, dtype)),
    );
  }

  /** `op` where both have an entry, and the lone entry, as it is, where only one has. */
  ewiseAdd<U extends DType, R extends Rule, I extends DType = never, D extends DType = never>(
    other: Matrix<U>,
    op: BinaryOp<R, Scalar<T>, Scalar<U>>,
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, Applied<R, Promote<T, U>, D>>> {
    return matrices.ewise("ewiseAdd", "add", whole("ewiseAdd", this.#data), other, op, write);
  }

  /** `op` where both have an entry, and no entry elsewhere. */
  ewiseMult<U extends DType, R extends Rule, I extends DType = never, D extends DType = never>(
    other: Matrix<U>,
    op: BinaryOp<R, Scalar<T>, Scalar<U>>,
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, Multiplied<R, T, U, D>>> {
    return matrices.ewise("ewiseMult", "mult", whole("ewiseMult", this.#data), other, op, write);
  }

  /** `op` where either has an entry, with a default standing in for the absent one. */
  ewiseUnion<U extends DType, R extends Rule, I extends DType = never, D extends DType = never>(
    other: Matrix<U>,
    op: BinaryOp<R, Scalar<T>, Scalar<U>>,
    leftDefault: Scalar<T>,
    rightDefault: Scalar<U>,
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, Applied<R, Promote<T, U>, D>>> {
    return matrices.ewise("ewiseUnion", [leftDefault, rightDefault], whole("ewiseUnion", this.#data), other, op, write);
  }

  /**
   * `op(this[i, j], v[i])` where both have an entry.
   * @example
   * ```ts
   * const transitions = A.ewiseRows(A.reduceRows(monoid.plus), binary.div); // each row sums to 1
   * ```
   */
  ewiseRows<U extends DType, R extends Rule, I extends DType = never, D extends DType = never>(
    v: Vector<U>,
    op: BinaryOp<R, Scalar<T>, Scalar<U>>,
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, Multiplied<R, T, U, D>>> {
    return callEwiseLines("ewiseRows", this.#data, "row", v, op, write);
  }

  /** `op(this[i, j], v[j])` where both have an entry. */
  ewiseCols<U extends DType, R extends Rule, I extends DType = never, D extends DType = never>(
    v: Vector<U>,
    op: BinaryOp<R, Scalar<T>, Scalar<U>>,
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, Multiplied<R, T, U, D>>> {
    return callEwiseLines("ewiseCols", this.#data, "col", v, op, write);
  }

  /** The sum, in which an absent entry counts as 0. */
  add<U extends DType, I extends DType = never, D extends DType = never>(
    other: Matrix<U>,
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, Applied<"arithmetic", Promote<T, U>, D>>> {
    return matrices.ewise("add", "add", whole("add", this.#data), other, binary.plus, write);
  }

  /** The difference, in which an absent entry counts as 0. */
  subtract<U extends DType, I extends DType = never, D extends DType = never>(
    other: Matrix<U>,
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, Applied<"arithmetic", Promote<T, U>, D>>> {
    return matrices.ewise("subtract", "subtract", whole("subtract", this.#data), other, binary.minus, write);
  }

  /** `op` of each entry. A plain function gets `(value, i, j)`, and returns this dtype unless the option names another. */
  apply<R extends Rule = "promote", I extends DType = never, D extends DType = never>(
    op: UnaryOp<R, Scalar<T>, Bindable<T | D>> | ((value: Scalar<T>, i: number, j: number) => Scalar<OrElse<D, T>>),
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, Applied<R, T, D>>> {
    return entryByEntry("apply", this.#data, write, { op }, (m) => matrices.apply(m, op, write));
  }

  /** The entries that pass a test. A plain function gets `(value, i, j)`. */
  select<I extends DType = never, D extends DType = never>(
    test: Selector<Bindable<T | D>> | ((value: Scalar<OrElse<D, T>>, i: number, j: number) => unknown),
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, OrElse<D, T>>> {
    return entryByEntry("select", this.#data, write, { test }, (m) => matrices.select(m, test, write));
  }

  /**
   * At most `k` entries of each row: the largest, unless `by` says otherwise. Of equal ones the lower column stays, and a
   * NaN loses to every number. A mask applies to those that were chosen.
   * @example
   * ```ts
   * const nearest = distances.selectK(5, { by: "smallest" });
   * ```
   */
  selectK<I extends DType = never, D extends DType = never>(
    k: number,
    options?: SelectKOptions<I, D>,
  ): Matrix<OrElse<I, OrElse<D, T>>> {
    return callSelectK(this.#data, k, options);
  }

  /** The same entries in another dtype. Integers wrap; a float truncates, saturates, and takes NaN to 0. */
  cast<D extends DType>(dtype: D): Matrix<D> {
    return entryByEntry("cast", this.#data, undefined, { dtype }, (m) =>
      matrices.wrap(castMatrix(m, checkDType("cast", dtype))),
    );
  }

  /** The entries that lie within `nrows` and `ncols`, in a matrix of that shape. */
  resize(nrows: number, ncols: number): Matrix<T> {
    return matrices.wrap(
      resizeMatrix(
        whole("resize", this.#data),
        checkDimension("resize", "nrows", nrows),
        checkDimension("resize", "ncols", ncols),
      ),
    );
  }

  /** The same entries, row by row, in a shape that has as many positions. */
  reshape<I extends DType = never, D extends DType = never>(
    nrows: number,
    ncols: number,
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, OrElse<D, T>>> {
    return callReshape(this.#data, nrows, ncols, write);
  }

  /** Whether both have the same shape and entries. Values are compared across dtypes, and NaN equals NaN. */
  equals(other: Matrix): boolean {
    return matrices.isClose("equals", whole("equals", this.#data), other, { relTol: 0 });
  }

  /** Like `equals`, with values that may differ within the tolerances. */
  isClose(other: Matrix, tolerances: Tolerances = {}): boolean {
    return matrices.isClose("isClose", whole("isClose", this.#data), other, tolerances);
  }

  #checkPosition(call: string, i: unknown, j: unknown): void {
    const [nrows, ncols] = shapeOf(this.#data);
    checkIndex(call, "a row", i, nrows);
    checkIndex(call, "a column", j, ncols);
  }

  #readRegion(call: string, rows: unknown, cols: unknown, distinct: boolean): [IndexList, IndexList] {
    const [nrows, ncols] = shapeOf(this.#data);
    return [readIndexList(call, "rows", rows, nrows, distinct), readIndexList(call, "cols", cols, ncols, distinct)];
  }
}
