import type { DType, Matrix, ModeOptions, Monoid, ReduceOptions, Rule, Scalar, Vector, VectorWrite } from "../index.js";
import type { Applied, OrElse } from "../semiring/inference.js";
import { method, type Accepted, type Collection } from "./method.js";

/**
 * All entries of a matrix or vector as one value.
 * @example
 * ```ts
 * const largestDegree = pipe(A, reduceRows(monoid.plus), reduce(monoid.max));
 * ```
 */
export function reduce<R extends Rule, X, Empty, D extends DType = never>(
  monoid: Monoid<R, X, Empty>,
  options?: ReduceOptions<D>,
): <C extends Collection<Accepted<X>>>(c: C) => Scalar<Applied<R, C["dtype"], D>> | Empty {
  return method("reduce", monoid, options);
}

/** At each entry of a vector, the sum of the entries up to and including it. */
export function scan<R extends Rule, X, I extends DType = never, D extends DType = never>(
  monoid: Monoid<R, X>,
  write?: VectorWrite<I, D>,
): <T extends Accepted<X>>(v: Vector<T>) => Vector<OrElse<I, Applied<R, T, D>>> {
  return method("scan", monoid, write);
}

/** One value for each row that has entries. */
export function reduceRows<R extends Rule, X, I extends DType = never, D extends DType = never>(
  monoid: Monoid<R, X>,
  write?: VectorWrite<I, D>,
): <T extends Accepted<X>>(A: Matrix<T>) => Vector<OrElse<I, Applied<R, T, D>>> {
  return method("reduceRows", monoid, write);
}

/** One value for each column that has entries. */
export function reduceCols<R extends Rule, X, I extends DType = never, D extends DType = never>(
  monoid: Monoid<R, X>,
  write?: VectorWrite<I, D>,
): <T extends Accepted<X>>(A: Matrix<T>) => Vector<OrElse<I, Applied<R, T, D>>> {
  return method("reduceCols", monoid, write);
}

/** For each row, the commonest of the values that `x` has at its columns, with its entries as the votes' weights. */
export function modeRows<U extends DType, I extends DType = never, D extends DType = never>(
  x: Vector<U>,
  options?: ModeOptions<I, D>,
): (A: Matrix) => Vector<OrElse<I, OrElse<D, U>>> {
  return method("modeRows", x, options);
}

/** The `k` largest entries of a vector as `[i, value]`, largest first. */
export function top(k: number): <T extends DType>(v: Vector<T>) => [i: number, value: Scalar<T>][] {
  return method("top", k);
}
