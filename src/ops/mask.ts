// Keeping the entries that a mask lets through.
import type { Mask, RowMask } from "../executor/engine.js";
import {
  conform,
  conformLazy,
  isFew,
  isPatch,
  keepEntriesOf,
  meetingPlace,
  sparseOf,
} from "../executor/steps/conform.js";
import { compressIndices, marked, where } from "../executor/steps/flags.js";
import { heldOf } from "../executor/steps/held.js";
import { match } from "../executor/steps/patterns.js";
import { allocateFlags } from "../formats/allocate.js";
import { matrixData, type MatrixData } from "../formats/compressed.js";
import type { RemoteArray } from "../formats/lazy-array.js";
import { asLazy, lazyFull, type LazyVector } from "../formats/lazy-vector.js";
import { ALL_TRUE } from "../formats/values.js";
import { bitmap, sparse } from "../formats/vector-data.js";
import type { VectorStore } from "../formats/vector-store.js";
import { withSameRows } from "./align.js";
import { denseBeside, sentBeside } from "./beside.js";
import { hostPattern, keepInMatrix, keepInRows, keepInVector, matrixValues, vectorValues } from "./entries.js";

export function markedIndices({ of, structural }: Mask<VectorStore>): Uint32Array {
  const entries = sparseOf(of.data());
  return compressIndices(entries.indices, hostPattern(marked(lazyFull(entries.nvals, entries), structural)));
}

/** A matrix with an entry at each marked position. */
export function markedMatrix({ of, structural }: Mask<MatrixData>): MatrixData {
  return keepInMatrix(of, marked(matrixValues(of), structural));
}

/** The mask as a product's kernel takes it. Unless `mayCopy`, only if that is free. It must be used at once. */
export function rowMaskOf({ of, structural, complement }: Mask<VectorStore>, mayCopy: boolean): RowMask | undefined {
  const borrowed = of.borrow();
  if (!mayCopy && (borrowed?.present === undefined || !(structural || borrowed.array.iso))) return undefined;
  const { present } = marked(borrowed ?? of.dense(), structural);
  return { flags: present ?? allocateFlags(of.size, 1), complement };
}

/** The same for a product on the engine of `near`, which has the size of the mask. */
export function rowMaskBeside(mask: Mask<VectorStore>, near: RemoteArray): RowMask {
  const { of, structural, complement } = mask;
  const { present } = marked(heldOf(of) ? (of.borrow() as LazyVector) : sentBeside(of, near), structural);
  return { flags: present ?? near.beside(ALL_TRUE), complement };
}

function removeIndices(v: VectorStore, indices: Uint32Array): VectorStore {
  const old = v.lookUp(indices);
  return old.nvals === 0 ? v : v.update(indices, bitmap(indices.length, 0, allocateFlags(indices.length), old));
}

export function restrictVector(v: VectorStore, mask: Mask<VectorStore>): VectorStore {
  const { of, structural, complement } = mask;
  if (v.nvals === 0 || (complement && of.nvals === 0)) return v;
  const near = complement && heldOf(v) ? heldOf(v) : meetingPlace(v, of);
  // An update would store a value at each position, where a held iso vector needs only a new bitmap.
  const mayUpdate = near === undefined || !(heldOf(of) ?? v.borrow()?.array.iso);
  if (complement && mayUpdate && isPatch(of.nvals, v)) return removeIndices(v, markedIndices(mask));
  if (near !== undefined) {
    const kept = where(denseBeside(v, near), marked(denseBeside(of, near), structural), complement);
    return kept.nvals === v.nvals ? v : conformLazy(kept);
  }
  if (!complement && isFew(of) && of.nvals < v.nvals) {
    const indices = markedIndices(mask);
    const found = v.lookUp(indices);
    return conform(keepEntriesOf(sparse(v.size, indices, found), found));
  }
  const indices = v.sparse()?.indices;
  if (structural && !complement && indices && of.nvals === v.nvals && of.sparse()?.indices === indices) return v;
  const marks = marked(indices ? asLazy(of.lookUp(indices)) : of.dense(), structural);
  return keepInVector(v, where(vectorValues(v), marks, complement));
}

export function restrictMatrix(m: MatrixData, mask: Mask<MatrixData>): MatrixData {
  const [a, marks, transposed] = withSameRows(m, markedMatrix(mask));
  if (!mask.complement && a.idx === marks.idx && a.ptr === marks.ptr) return m;
  const kept = match("mask", a, marks, mask.complement);
  return kept.present === undefined ? m : matrixData(keepInRows(a, kept), transposed);
}
