// A column times a row.
import { transposeOf, type MatrixData } from "../formats/compressed.js";
import type { VectorStore } from "../formats/vector-store.js";
import type { BinaryOp } from "../semiring/operators.js";
import { outerAt } from "./broadcast.js";
import { MATRICES } from "./container.js";
import { kronecker } from "./kronecker.js";
import { markedMatrix } from "./mask.js";
import { rowMatrix } from "./reshape.js";
import { write, type Write } from "./write.js";

/** The matrix of `op(u[i], v[j])`. Under a mask that has fewer entries than that, only the mask's are computed. */
export function outer(u: VectorStore, v: VectorStore, op: BinaryOp, options: Write<MatrixData>): MatrixData {
  const { mask, dtype } = options;
  const isNarrowed =
    mask?.complement === false && MATRICES.nvals(mask.of) < u.nvals * v.nvals && op.rule !== "position";
  const products = isNarrowed
    ? outerAt("outer", markedMatrix(mask), u, v, op, dtype)
    : kronecker("outer", transposeOf(rowMatrix(u)), rowMatrix(v), op, dtype);
  return write(MATRICES, products, options);
}
