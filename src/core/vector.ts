import { splitting } from "../executor/current.js";
import { sparseOf } from "../executor/steps/conform.js";
import { shapeOf } from "../formats/compressed.js";
import { emptyVector, full } from "../formats/vector-data.js";
import { VectorStore } from "../formats/vector-store.js";
import { deleteEntry, setEntry, vectorRegion } from "../ops/assign.js";
import { VECTORS } from "../ops/container.js";
import { castVector } from "../ops/entries.js";
import { extractVector } from "../ops/extract.js";
import { outer } from "../ops/outer.js";
import { vxm } from "../ops/product/mxv.js";
import { inner, reduce } from "../ops/reduce.js";
import { resizeVector } from "../ops/reshape.js";
import { scan } from "../ops/scan.js";
import { binary, checkBinary, checkMonoid, checkSemiring } from "../semiring/catalog.js";
import { checkDType, optionalDType, type ArrayOf, type DType, type Scalar } from "../semiring/dtype.js";
import type {
  Applied,
  DTypeOfScalar,
  DTypeOfValues,
  Multiplied,
  OrElse,
  Promote,
  Summed,
  ValueList,
} from "../semiring/inference.js";
import type { BinaryOp, Bindable, Monoid, Rule, Semiring, UnaryOp } from "../semiring/operators.js";
import { toScalar } from "../semiring/scalar.js";
import type { Selector } from "../semiring/selector.js";
import { checkDimension, checkIndex, checkInteger, invalid } from "../support/arguments.js";
import { printAs } from "../support/print.js";
import { callAdvance } from "./advance.js";
import { assignKeys, Calls, checkInner, toScalarResult } from "./calls.js";
import { vectorFromCOO, vectorFromDense } from "./construct.js";
import { contentsOf } from "./contents.js";
import { readIndexList, readScalar } from "./input.js";
import { vectorText } from "./inspect.js";
import { vectorFromJSON, vectorToJSON, type VectorJSON } from "./json.js";
import { matrices } from "./matrices.js";
import type { Matrix } from "./matrix.js";
import type {
  AdvanceOptions,
  AdvanceResult,
  DenseOptions,
  IndexArray,
  Indices,
  MatrixWrite,
  ReduceOptions,
  Tolerances,
  ValueOptions,
  VectorAssign,
  VectorWrite,
} from "./options.js";
import { denseVector, exportValues, topEntries, vectorEntries } from "./output.js";
import { vectorFromHandle, vectorHandle, type SharedVector } from "./share.js";

const ASSIGN_KEYS = assignKeys("indices");

/** @internal */
export const vectors = new Calls("Vector", VECTORS);

/**
 * An immutable sparse vector. A stored zero is an entry; an absent entry is `undefined`.
 * Every method returns a new value, and one that changes k entries costs O(k).
 * @example
 * ```ts
 * const v = Vector.fromCOO({ size: 4, indices: [0, 2], values: [1.5, -3] });
 * v.apply(unary.abs).reduce(monoid.plus); // 4.5
 * ```
 */
export class Vector<out T extends DType = DType> {
  #store: VectorStore;
  /** For deep equality. @internal */
  readonly contents = contentsOf(this);

  static {
    const storeOf = (value: unknown): VectorStore | undefined =>
      value instanceof Vector && #store in value ? value.#store : undefined;
    vectors.bind(storeOf, (store) => new Vector(splitting()?.split(store) ?? store));
    printAs(Vector.prototype as Vector, (vector) => vectorText(vector.#store));
  }

  private constructor(store: VectorStore) {
    if (!(store instanceof VectorStore))
      throw invalid("new Vector", "no call of the constructor", store, "Use Vector.fromCOO or Vector.fromDense.");
    this.#store = store;
  }

  /** From indices in any order, and their values. */
  static fromCOO<V extends ValueList | undefined = undefined, D extends DType = never>(
    init: { size: number; indices: IndexArray } & ValueOptions<V, D>,
  ): Vector<OrElse<D, DTypeOfValues<V>>> {
    return vectors.wrap(vectorFromCOO(init));
  }

  /** From one value a position. */
  static fromDense<V extends ValueList, D extends DType = never>(
    values: V,
    options: DenseOptions<D> = {},
  ): Vector<OrElse<D, DTypeOfValues<V>>> {
    return vectors.wrap(vectorFromDense(values, options));
  }

  /** From what `toJSON` gave, or `JSON.parse` of its text. All of it is checked. */
  static fromJSON<D extends DType = DType>(json: VectorJSON<D>): Vector<D>;
  /** From an object of unknown origin. */
  static fromJSON(json: unknown): Vector;
  static fromJSON(json: unknown): Vector {
    return vectors.wrap(vectorFromJSON(json));
  }

  /** The vector that `share` gave a handle for, in any thread. It uses the same memory. */
  static fromShared<D extends DType = DType>(handle: SharedVector<D>): Vector<D> {
    return vectors.wrap(vectorFromHandle(handle));
  }

  /** A vector without entries. */
  static empty<D extends DType>(size: number, dtype: D): Vector<D> {
    return vectors.wrap(
      VectorStore.of(emptyVector(checkDimension("Vector.empty", "size", size), checkDType("Vector.empty", dtype))),
    );
  }

  /** `value` at every position. It is stored once. */
  static full<S extends Scalar, D extends DType = never>(
    size: number,
    value: S & Bindable<OrElse<D, DType>>,
    dtype?: D,
  ): Vector<OrElse<D, DTypeOfScalar<S>>> {
    const array = readScalar("Vector.full", value, optionalDType("Vector.full", dtype));
    return vectors.wrap(VectorStore.of(full(checkDimension("Vector.full", "size", size), array)));
  }

  /** The number of positions. */
  get size(): number {
    return this.#store.size;
  }

  /** `[size]` */
  get shape(): [size: number] {
    return [this.#store.size];
  }

  /** The number of entries. */
  get nvals(): number {
    return this.#store.nvals;
  }

  /** The type of the entries. */
  get dtype(): T {
    return this.#store.dtype as T;
  }

  /** The entry at `i`, or `undefined`. */
  get(i: number): Scalar<T> | undefined {
    const raw = this.#store.get(checkIndex("get", "an index", i, this.#store.size));
    return raw === undefined ? undefined : (toScalar(raw, this.#store.dtype) as Scalar<T>);
  }

  /** The entries as `[i, value]`, by index. */
  [Symbol.iterator](): IterableIterator<[i: number, value: Scalar<T>]> {
    return vectorEntries(this.#store.data()) as IterableIterator<[number, Scalar<T>]>;
  }

  /** A copy of the entries, by index. */
  toCOO(): {
    /** The number of positions. */
    size: number;
    /** Ascending. */
    indices: Uint32Array;
    /** One an index. */
    values: ArrayOf<T>;
    /** The type of the values. */
    dtype: T;
  } {
    const entries = sparseOf(this.#store.data());
    const values = exportValues(entries, entries.nvals) as ArrayOf<T>;
    return { size: entries.size, indices: entries.indices.slice(), values, dtype: this.dtype };
  }

  /** A copy with one value a position: `fill`, or zero, where there is no entry. */
  toDense(fill?: Scalar<T>): ArrayOf<T> {
    return denseVector(this.#store.data(), fill ?? 0) as ArrayOf<T>;
  }

  /** A copy as a plain object, exact in every dtype. `JSON.stringify` calls this. */
  toJSON(): VectorJSON<T> {
    return vectorToJSON(this.#store) as VectorJSON<T>;
  }

  /** A handle from which another thread makes this vector without a copy. The first call moves it to shared memory. */
  share(): SharedVector<T> {
    const [handle, store] = vectorHandle(this.#store);
    this.#store = store;
    return handle as SharedVector<T>;
  }

  /** The `k` largest entries as `[i, value]`, largest first. Of equal ones the lower index comes first; NaN comes last. */
  top(k: number): [i: number, value: Scalar<T>][] {
    return topEntries(this.#store, checkInteger("top", "k", k, 0)) as [number, Scalar<T>][];
  }

  /**
   * This vector as a row, times `A`: one step along the edges of a graph. The semiring is `plusTimes` unless given, and
   * its multiply gets the vector's value first.
   * @example
   * ```ts
   * const next = frontier.vxm(A, semiring.anyPair, { mask: visited, structural: true, complement: true });
   * ```
   */
  vxm<
    U extends DType,
    Add extends Rule = "arithmetic",
    Mul extends Rule = "arithmetic",
    I extends DType = never,
    D extends DType = never,
  >(
    A: Matrix<U>,
    semiring?: Semiring<Add, Mul, Scalar<T>, Scalar<U>>,
    write?: VectorWrite<I, D>,
  ): Vector<OrElse<I, Summed<Add, Mul, T, U, D>>> {
    const [m, ring] = [matrices.unwrapAny("vxm", "the matrix", A), checkSemiring("vxm", semiring)];
    const [nrows, ncols] = shapeOf(m);
    checkInner("vxm", this.#store.size, nrows, ncols, "rows");
    return vectors.run("vxm", [ncols], write, (checked) => vxm(this.#store, m, ring, checked));
  }

  /**
   * One step of a search from this frontier: `vxm`, folded into `state`. It returns the new state, and as the next
   * frontier the entries of it that changed. It costs what the frontier's edges do, and `state` stays as it was.
   * @example
   * ```ts
   * let [distances, frontier] = [start, start];
   * while (frontier.nvals > 0)
   *   ({ state: distances, frontier } = frontier.advance(A, semiring.minPlus, { state: distances, accum: binary.min }));
   * ```
   */
  advance<U extends DType, S extends DType, P extends Vector<"int32"> | undefined = undefined>(
    A: Matrix<U>,
    semiring: Semiring<Rule, Rule, Scalar<T>, Scalar<U>>,
    options: AdvanceOptions<S, P>,
  ): AdvanceResult<S, P> {
    const [m, ring] = [matrices.unwrapAny("advance", "the matrix", A), checkSemiring("advance", semiring)];
    return callAdvance(vectors, this.#store, m, ring, options);
  }

  /** The sum of the products of the entries that both have: a scalar, like `reduce`. */
  inner<
    U extends DType,
    Add extends Rule = "arithmetic",
    Mul extends Rule = "arithmetic",
    Empty = never,
    D extends DType = never,
  >(
    v: Vector<U>,
    semiring?: Semiring<Add, Mul, Scalar<T>, Scalar<U>, Empty>,
    options?: ReduceOptions<D>,
  ): Scalar<Summed<Add, Mul, T, U, D>> | Empty {
    const [other, ring] = [
      vectors.unwrap("inner", "the other operand", v, [this.#store.size]),
      checkSemiring("inner", semiring),
    ];
    return toScalarResult("inner", options, (dtype) => inner(this.#store, other, ring, dtype));
  }

  /**
   * The matrix of `op(this[i], v[j])`; `op` is `times` unless given. Under a mask it costs what the mask's entries do.
   * @example
   * ```ts
   * const slopes = heights.outer(heights, binary.minus, { mask: roads, structural: true });
   * ```
   */
  outer<U extends DType, R extends Rule = "arithmetic", I extends DType = never, D extends DType = never>(
    v: Vector<U>,
    op?: BinaryOp<R, Scalar<T>, Scalar<U>>,
    write?: MatrixWrite<I, D>,
  ): Matrix<OrElse<I, Multiplied<R, T, U, D>>> {
    const [other, multiply] = [
      vectors.unwrap("outer", "the other operand", v),
      checkBinary("outer", op ?? binary.times),
    ];
    return matrices.run("outer", [this.#store.size, other.size], write, (checked) =>
      outer(this.#store, other, multiply, checked),
    );
  }

  /** All entries as one value. Without entries, that is the monoid's identity. */
  reduce<R extends Rule, Empty, D extends DType = never>(
    monoid: Monoid<R, Scalar<T>, Empty>,
    options?: ReduceOptions<D>,
  ): Scalar<Applied<R, T, D>> | Empty {
    const add = checkMonoid("reduce", monoid);
    return toScalarResult("reduce", options, (dtype) => reduce(VECTORS.values(this.#store), add, dtype));
  }

  /**
   * At each entry, the sum of the entries up to and including it.
   * @example
   * ```ts
   * const cumulative = probabilities.scan(monoid.plus);
   * ```
   */
  scan<R extends Rule, I extends DType = never, D extends DType = never>(
    monoid: Monoid<R, Scalar<T>>,
    write?: VectorWrite<I, D>,
  ): Vector<OrElse<I, Applied<R, T, D>>> {
    const add = checkMonoid("scan", monoid);
    return vectors.compute("scan", this.shape, write, (dtype) => scan(this.#store, add, dtype));
  }

  /** The vector of `this[indices[k]]`. Indices may repeat. */
  extract<I extends DType = never, D extends DType = never>(
    indices: Indices,
    write?: VectorWrite<I, D>,
  ): Vector<OrElse<I, OrElse<D, T>>> {
    const list = readIndexList("extract", "indices", indices, this.#store.size);
    const shape = [checkDimension("extract", "a size", list.length)];
    return vectors.compute("extract", shape, write, (dtype) => castVector(extractVector(this.#store, list), dtype));
  }

  /**
   * This vector with `source` at `indices`, or everywhere. The mask has this vector's size.
   * @example
   * ```ts
   * level = level.assign(depth, { mask: frontier, structural: true });
   * ```
   */
  assign(source: Vector | Scalar<T>, options?: VectorAssign): Vector<T> {
    const { size } = this.#store;
    const list = readIndexList("assign", "indices", options?.indices ?? "all", size, true);
    return vectors.assign(this.#store, vectorRegion(size, list), [list.length], source, options, ASSIGN_KEYS);
  }

  /** This vector with `value` at `i`. */
  set(i: number, value: Scalar<T>): Vector<T> {
    const store = this.#store;
    return vectors.wrap(
      setEntry(store, checkIndex("set", "an index", i, store.size), readScalar("set", value, store.dtype)),
    );
  }

  /** This vector without an entry at `i`. */
  delete(i: number): Vector<T> {
    return vectors.wrap(deleteEntry(this.#store, checkIndex("delete", "an index", i, this.#store.size)));
  }

  /** `op` where both have an entry, and the lone entry, as it is, where only one has. */
  ewiseAdd<U extends DType, R extends Rule, I extends DType = never, D extends DType = never>(
    other: Vector<U>,
    op: BinaryOp<R, Scalar<T>, Scalar<U>>,
    write?: VectorWrite<I, D>,
  ): Vector<OrElse<I, Applied<R, Promote<T, U>, D>>> {
    return vectors.ewise("ewiseAdd", "add", this.#store, other, op, write);
  }

  /** `op` where both have an entry, and no entry elsewhere. */
  ewiseMult<U extends DType, R extends Rule, I extends DType = never, D extends DType = never>(
    other: Vector<U>,
    op: BinaryOp<R, Scalar<T>, Scalar<U>>,
    write?: VectorWrite<I, D>,
  ): Vector<OrElse<I, Multiplied<R, T, U, D>>> {
    return vectors.ewise("ewiseMult", "mult", this.#store, other, op, write);
  }

  /** `op` where either has an entry, with a default standing in for the absent one. */
  ewiseUnion<U extends DType, R extends Rule, I extends DType = never, D extends DType = never>(
    other: Vector<U>,
    op: BinaryOp<R, Scalar<T>, Scalar<U>>,
    leftDefault: Scalar<T>,
    rightDefault: Scalar<U>,
    write?: VectorWrite<I, D>,
  ): Vector<OrElse<I, Applied<R, Promote<T, U>, D>>> {
    return vectors.ewise("ewiseUnion", [leftDefault, rightDefault], this.#store, other, op, write);
  }

  /** The sum, in which an absent entry counts as 0. */
  add<U extends DType, I extends DType = never, D extends DType = never>(
    other: Vector<U>,
    write?: VectorWrite<I, D>,
  ): Vector<OrElse<I, Applied<"arithmetic", Promote<T, U>, D>>> {
    return vectors.ewise("add", "add", this.#store, other, binary.plus, write);
  }

  /** The difference, in which an absent entry counts as 0. */
  subtract<U extends DType, I extends DType = never, D extends DType = never>(
    other: Vector<U>,
    write?: VectorWrite<I, D>,
  ): Vector<OrElse<I, Applied<"arithmetic", Promote<T, U>, D>>> {
    return vectors.ewise("subtract", "subtract", this.#store, other, binary.minus, write);
  }

  /** `op` of each entry. A plain function gets `(value, i, 0)`, and returns this dtype unless the option names another. */
  apply<R extends Rule = "promote", I extends DType = never, D extends DType = never>(
    op: UnaryOp<R, Scalar<T>, Bindable<T | D>> | ((value: Scalar<T>, i: number, j: number) => Scalar<OrElse<D, T>>),
    write?: VectorWrite<I, D>,
  ): Vector<OrElse<I, Applied<R, T, D>>> {
    return vectors.apply(this.#store, op, write);
  }

  /** The entries that pass a test. A plain function gets `(value, i, 0)`. */
  select<I extends DType = never, D extends DType = never>(
    test: Selector<Bindable<T | D>> | ((value: Scalar<OrElse<D, T>>, i: number, j: number) => unknown),
    write?: VectorWrite<I, D>,
  ): Vector<OrElse<I, OrElse<D, T>>> {
    return vectors.select(this.#store, test, write);
  }

  /** The same entries in another dtype. Integers wrap; a float truncates, saturates, and takes NaN to 0. */
  cast<D extends DType>(dtype: D): Vector<D> {
    return vectors.wrap(castVector(this.#store, checkDType("cast", dtype)));
  }

  /** The entries below `size`, in a vector of that size. */
  resize(size: number): Vector<T> {
    return vectors.wrap(resizeVector(this.#store, checkDimension("resize", "size", size)));
  }

  /** Whether both have the same size and entries. Values are compared across dtypes, and NaN equals NaN. */
  equals(other: Vector): boolean {
    return vectors.isClose("equals", this.#store, other, { relTol: 0 });
  }

  /** Like `equals`, with values that may differ within the tolerances. */
  isClose(other: Vector, tolerances: Tolerances = {}): boolean {
    return vectors.isClose("isClose", this.#store, other, tolerances);
  }
}
