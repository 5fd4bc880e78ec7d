// How a Matrix is stored: CSR, or hypersparse CSR. Nothing here is ever changed once it is built, so arrays are shared freely.
import type { DType, Values } from "../semiring/dtype.js";
import { allocate, allocateIndices } from "./allocate.js";
import { find } from "./search.js";
import { collapsed, type ValueArray } from "./values.js";

/** Row r holds the ascending columns `idx[ptr[r]]` to before `idx[ptr[r + 1]]`. This is all that kernels know. */
export interface Pattern {
  readonly ptr: Uint32Array;
  readonly idx: Uint32Array;
}

export interface Dimensions {
  readonly nrows: number;
  readonly ncols: number;
  /** Set for a hypersparse matrix, which stores only these ascending rows: stored row r is row `rowIds[r]`. */
  readonly rowIds: Uint32Array | undefined;
}

export interface Compressed extends Dimensions, Pattern, ValueArray {}

/** A matrix: `stored` or, at no cost, its transpose. */
export interface MatrixData {
  readonly stored: Compressed;
  readonly transposed: boolean;
}

/** Whether a dimension is so much larger than the number of entries that no array should be as long as it. */
export function isHypersparse(dimension: number, nnz: number): boolean {
  return dimension > 8 * nnz + 1024;
}

/** Whether there are entries, and each row has all `ncols` columns or none, as does a graph times a full matrix. */
export function isDense({ ptr, idx }: Pattern, ncols: number): boolean {
  if (idx.length === 0 || idx.length % ncols !== 0) return false;
  if (idx.length === (ptr.length - 1) * ncols) return true;
  for (let r = 0; r + 1 < ptr.length; r++) if (ptr[r + 1] !== ptr[r] && ptr[r + 1] !== ptr[r] + ncols) return false;
  return true;
}

export function compressed({ nrows, ncols, rowIds }: Dimensions, { ptr, idx }: Pattern, array: ValueArray): Compressed {
  return { nrows, ncols, rowIds, ptr, idx, dtype: array.dtype, values: array.values, iso: array.iso };
}

export function emptyCompressed(nrows: number, ncols: number, dtype: DType): Compressed {
  const none = new Uint32Array(0);
  const array = { dtype, values: allocate(dtype, 0), iso: false };
  return compressed({ nrows, ncols, rowIds: none }, { ptr: new Uint32Array(1), idx: none }, array);
}

/** The same matrix as plain or hypersparse CSR, whichever suits it. */
export function conformRows(a: Compressed): Compressed {
  return isHypersparse(a.nrows, a.idx.length) ? toHypersparse(a) : withRowIds(a, undefined);
}

/** A result in the form in which it is kept: hypersparse if that suits it, and iso if its values are all the same. */
export function matrixData(a: Compressed, transposed = false): MatrixData {
  const conformed = conformRows(a);
  const array = collapsed(conformed);
  return { stored: array === conformed ? conformed : compressed(conformed, conformed, array), transposed };
}

export function transposeOf(m: MatrixData): MatrixData {
  return { ...m, transposed: !m.transposed };
}

export function shapeOf({ stored, transposed }: MatrixData): [nrows: number, ncols: number] {
  return transposed ? [stored.ncols, stored.nrows] : [stored.nrows, stored.ncols];
}

const SKIPPED_ROWS = 16;

/** The same matrix with no empty row stored. */
export function toHypersparse(a: Compressed): Compressed {
  let kept = 0;
  for (let r = 0; a.ptr[r] < a.idx.length; r = nextFilled(a.ptr, r) + 1) kept++;
  if (a.rowIds?.length === kept) return a;
  const [rowIds, ptr] = [allocateIndices(kept), allocateIndices(kept + 1)];
  ptr[0] = 0;
  for (let r = 0, at = 0; at < kept; r++) {
    r = nextFilled(a.ptr, r);
    rowIds[at] = a.rowIds?.[r] ?? r;
    ptr[++at] = a.ptr[r + 1];
  }
  return compressed({ ...a, rowIds }, { ptr, idx: a.idx }, a);
}

/** The first stored row from `r` on that has an entry. There must be one. */
function nextFilled(ptr: Uint32Array, r: number): number {
  const start = ptr[r];
  while (r + SKIPPED_ROWS < ptr.length && ptr[r + SKIPPED_ROWS] === start) r += SKIPPED_ROWS;
  while (ptr[r + 1] === start) r++;
  return r;
}

/** The same matrix with the rows `rowIds` stored, which include those that it stores now; `undefined` stands for all rows. */
export function withRowIds(a: Compressed, rowIds: Uint32Array | undefined): Compressed {
  if (a.rowIds === rowIds || a.rowIds === undefined) return a;
  const ptr = allocateIndices((rowIds?.length ?? a.nrows) + 1);
  ptr[0] = 0;
  for (let r = 0, own = 0; r + 1 < ptr.length; r++) {
    if (own < a.rowIds.length && a.rowIds[own] === (rowIds?.[r] ?? r)) own++;
    ptr[r + 1] = a.ptr[own];
  }
  return compressed({ ...a, rowIds }, { ptr, idx: a.idx }, a);
}

/** Which stored row is row `i`; -1 when it is not stored. */
function storedRowOf(a: Compressed, i: number): number {
  return a.rowIds === undefined ? i : find(a.rowIds, i);
}

/** The position of entry (i, j) in `idx`, or -1. */
export function positionIn(a: Compressed, i: number, j: number): number {
  const r = storedRowOf(a, i);
  return r < 0 ? -1 : find(a.idx, j, a.ptr[r], a.ptr[r + 1]);
}

/** The row of each entry. */
export function rowIndices({ ptr, idx, rowIds }: Pattern & Partial<Dimensions>): Uint32Array {
  const rows = allocateIndices(idx.length);
  for (let r = 0; r + 1 < ptr.length; r++) {
    const row = rowIds === undefined ? r : rowIds[r];
    for (let k = ptr[r]; k < ptr[r + 1]; k++) rows[k] = row;
  }
  return rows;
}

/** What a kernel that moves entries returns. It has no values when they are iso. */
export interface PatternAndValues extends Pattern {
  readonly values?: Values;
}

/** Ascending indices as the pattern of a matrix with one row. */
export function singleRow(idx: Uint32Array): Pattern {
  const ptr = new Uint32Array(2);
  ptr[1] = idx.length;
  return { ptr, idx };
}
