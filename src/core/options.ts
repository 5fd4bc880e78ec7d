// The option objects of Matrix and Vector.
import type { Executor } from "../executor/runner.js";
import type { DType, Scalar } from "../semiring/dtype.js";
import type { Promote } from "../semiring/inference.js";
import type { BinaryOp } from "../semiring/operators.js";
import type { Matrix } from "./matrix.js";
import type { Vector } from "./vector.js";

/** Indices, in an array or a typed array. */
export type IndexArray = ArrayLike<number> | BigInt64Array | BigUint64Array;

/** Indices for `extract` and `assign`: a list, a range whose `stop` is exclusive, or `"all"`. */
export type Indices =
  | IndexArray
  | {
      /** The first index. */
      start: number;
      /** The range ends before this. */
      stop: number;
      /** 1 by default. */
      step?: number;
    }
  | "all";

/** Options of an operation that returns a scalar. */
export interface ReduceOptions<D extends DType = DType> {
  /** The domain: operands are cast to it, and the operation computes in it. */
  dtype?: D | undefined;
  /** Where it runs, in place of the current executor. */
  executor?: Executor | undefined;
}

/** The `<M, replace>` and `accum` of GraphBLAS's `C<M, replace> = accum(C, T)`. */
export interface MaskOptions<Mask, D extends DType = DType> extends ReduceOptions<D> {
  /** Has the shape of the result. Only positions where it holds a true value are written. */
  mask?: Mask | undefined;
  /** Every entry of the mask counts, whatever its value. */
  structural?: boolean | undefined;
  /** Writes where the mask does not say so. */
  complement?: boolean | undefined;
  /** Combines the old entry with the new one, and keeps old entries that have no new one. */
  accum?: BinaryOp | undefined;
  /** Drops the old entries that the mask does not let through, instead of keeping them. */
  replace?: boolean | undefined;
}

/** How an operation writes its vector. */
export interface VectorWrite<I extends DType = DType, D extends DType = DType> extends MaskOptions<Vector, D> {
  /** The old C. It stays as it was, and gives the result its dtype. Without it, C is empty. */
  into?: Vector<I> | undefined;
}

/** How an operation writes its matrix. */
export interface MatrixWrite<I extends DType = DType, D extends DType = DType> extends MaskOptions<Matrix, D> {
  /** The old C. It stays as it was, and gives the result its dtype. Without it, C is empty. */
  into?: Matrix<I> | undefined;
}

/** Options of `Matrix.selectK`. */
export interface SelectKOptions<I extends DType = DType, D extends DType = DType> extends MatrixWrite<I, D> {
  /** Which entries of a row stay: those with the `"largest"` values (the default), the `"smallest"`, or the `"first"`. */
  by?: "largest" | "smallest" | "first" | undefined;
}

/** Options of `Matrix.modeRows`. */
export interface ModeOptions<I extends DType = DType, D extends DType = DType> extends VectorWrite<I, D> {
  /**
   * Its entry at c is added to the votes for the value c, in each row where c gets any: a prior for a class, or a penalty
   * for a large community. The values must then be `int32`.
   */
  bias?: Vector | undefined;
}

/** Options of `Vector.advance`. */
export interface AdvanceOptions<
  S extends DType = DType,
  P extends Vector<"int32"> | undefined = Vector<"int32"> | undefined,
> extends ReduceOptions {
  /** What the search has found so far. It gives the results their dtype. */
  state: Vector<S>;
  /** Combines an entry of `state` with a new sum. Without it, an entry of `state` stays as it is. */
  accum?: BinaryOp | undefined;
  /**
   * A search tree to extend. Each changed entry gets the index of the frontier's entry that its sum came from; of several,
   * the lowest for `min` and `max`, and any one for `any`. Other monoids have no such entry.
   */
  parents?: P;
  /**
   * Only the entries of the frontier whose value is within this of its best advance; the others wait in the next frontier.
   * The best is the least for the monoid `min`, and the greatest for `max`.
   */
  window?: number | undefined;
}

/** What `Vector.advance` returns. */
export interface AdvanceResult<
  S extends DType = DType,
  P extends Vector<"int32"> | undefined = Vector<"int32"> | undefined,
> {
  /** The state after the step. */
  state: Vector<S>;
  /** The entries of that which are new or have another value, and those of the frontier that waited. */
  frontier: Vector<S>;
  /** The search tree after the step, if one was given. */
  parents: P;
}

/** Options of `Vector.assign`. The receiver is C. */
export interface VectorAssign extends MaskOptions<Vector> {
  /** The positions to assign to, without repeats; all by default. */
  indices?: Indices | undefined;
}

/** Options of `Matrix.assign`. The receiver is C. */
export interface MatrixAssign extends MaskOptions<Matrix> {
  /** The rows to assign to, without repeats; all by default. */
  rows?: Indices | undefined;
  /** The columns to assign to, without repeats; all by default. */
  cols?: Indices | undefined;
}

/** What `Matrix.update` changes. Both matrices have the receiver's shape. */
export interface MatrixChanges {
  /** The entries to write, which are cast to the receiver's dtype. They win over `delete`. */
  set?: Matrix | undefined;
  /** The positions to empty: all where it has an entry, whatever its value. */
  delete?: Matrix | undefined;
  /** Where it runs, in place of the current executor. */
  executor?: Executor | undefined;
}

/** What `Matrix.concat` joins: rows of matrices. */
export type Blocks = readonly (readonly Matrix[])[];

/** The common dtype of a matrix, or of all in nested lists. */
export type Joined<B> = B extends Matrix
  ? B["dtype"]
  : B extends readonly [...infer Earlier extends [unknown, ...unknown[]], infer Last]
    ? Promote<Joined<Earlier>, Joined<Last>>
    : B extends readonly (infer Each)[]
      ? Promote<Joined<Each>, Joined<Each>>
      : never;

/** The values of a constructor. */
export interface ValueOptions<V, D extends DType> {
  /** One an entry. Without them every entry is `true`, or 1 if a `dtype` is given. */
  values?: V | undefined;
  /** By default that of the typed array; for a plain array `float64`, `int64` or `bool`. */
  dtype?: D | undefined;
  /** Combines the values of a repeated coordinate, in the order given. Without values, repeats are one entry. */
  dup?: BinaryOp | undefined;
}

/** Options of `fromDense`. */
export interface DenseOptions<D extends DType> {
  /** By default that of the typed array; for a plain array `float64`, `int64` or `bool`. */
  dtype?: D | undefined;
  /** The value that stands for an absent entry. Without it, zeros are entries too. */
  missing?: Scalar | undefined;
}

/** Two values are close when they differ by at most `relTol` times the larger one, or by at most `absTol`. */
export interface Tolerances {
  /** 1e-7 by default. */
  relTol?: number | undefined;
  /** 0 by default. */
  absTol?: number | undefined;
}
