// A binary operator on two vectors that are lined up. Every element-wise operation ends here.
import { either, where } from "../executor/steps/flags.js";
import { cast, LEAST_DEFERRED, map } from "../executor/steps/map.js";
import { bitmapValues, stored, type Bitmap, type LazyArray, type StoredArray } from "../formats/lazy-array.js";
import { withArray, type LazyVector } from "../formats/lazy-vector.js";
import { isoValues } from "../formats/values.js";
import { DTYPES, type DType } from "../semiring/dtype.js";
import { chooseOperator, type Binary } from "../semiring/resolve.js";

/** `op` at every position that `wanted` flags. */
function applied(
  name: string,
  left: LazyVector,
  right: LazyVector,
  op: Binary,
  wanted?: Bitmap,
  reusable?: StoredArray,
): LazyArray {
  const [a, b] = [cast(left, op.left).array, cast(right, op.right).array];
  if (op.left === undefined) return op.right ? b : isoValues(op.out, DTYPES[op.out].one);
  if (op.right === undefined) return a;
  if (a.iso && b.iso) return isoValues(op.out, op.fn(a.values[0], b.values[0]));
  return map(name, left.size, op, [a, b], wanted, reusable);
}

/** The array of `v`, if values of `dtype` can be written over it. */
function roomIn({ array }: LazyVector, dtype: DType): StoredArray | undefined {
  return !array.iso && array.dtype === dtype ? stored(array) : undefined;
}

/** `op(a, b)` where both have an entry. For `isTemporary`, see `union`. */
export function intersection(
  a: LazyVector,
  b: LazyVector,
  op: Binary,
  name = "ewiseMult",
  isTemporary = false,
): LazyVector {
  const both = where(a, b);
  if (both.nvals === 0) return withArray(both, isoValues(op.out, DTYPES[op.out].one));
  const changesNothing = op.key === "land.bool" && a.array.iso && a.array.values[0] === 1;
  if (changesNothing) return withArray(both, cast(b, "bool").array);
  return withArray(both, applied(name, a, b, op, both.present, isTemporary ? roomIn(b, op.out) : undefined));
}

/**
 * `op(a, b)` where both have an entry, and elsewhere the one that there is; all cast to `out`.
 * `isTemporary` says that nothing else will ever read the values of `b`, so that the result may overwrite them.
 */
export function union(a: LazyVector, b: LazyVector, op: Binary, out: DType, isTemporary = false): LazyVector {
  if (a.nvals === 0 || b.nvals === 0) return cast(b.nvals === 0 ? a : b, out);
  const temporary = isTemporary ? roomIn(b, out) : undefined;
  const areFull = a.present === undefined && b.present === undefined;
  const both = cast(overlapOf(a, b, op, areFull && op.out === out ? temporary : undefined), out).array;
  if (a.present === b.present) return withArray(a, both);
  // A short array has been computed at once, and nothing else reads it.
  const target = a.size < LEAST_DEFERRED && op.left && op.right && both.values && !both.iso ? both : undefined;
  const withB = a.present ? orElse(both, a, cast(b, out).array, target ?? (b.present ? undefined : temporary)) : both;
  const withA = b.present ? orElse(withB, b, cast(a, out).array, target ?? temporary) : withB;
  return withArray(either(a, b), withA);
}

/** `array` where `v` has an entry, and elsewhere `rest`. */
export function orElse(array: LazyArray, v: LazyVector, rest: LazyArray, reusable?: StoredArray): LazyArray {
  const areSame = rest === array || (rest.iso && array.iso && Object.is(rest.values[0], array.values[0]));
  if (v.present === undefined || areSame) return array;
  const operands = [bitmapValues(v.present), array, rest];
  return map("ewiseAdd", v.size, chooseOperator(array.dtype), operands, undefined, reusable);
}

/** `op` where both have an entry. A named operator may run on all positions, which saves finding those. */
function overlapOf(a: LazyVector, b: LazyVector, op: Binary, reusable: StoredArray | undefined): LazyVector {
  if (op.name === undefined && reusable === undefined) return intersection(a, b, op, "ewiseAdd");
  return withArray(a, applied("ewiseAdd", a, b, op, undefined, reusable));
}
