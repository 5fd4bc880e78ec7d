// The checks of the methods that treat each row or column of a matrix by itself.
import { shapeOf, type MatrixData } from "../formats/compressed.js";
import type { VectorStore } from "../formats/vector-store.js";
import { ewiseLines } from "../ops/broadcast.js";
import { VECTORS } from "../ops/container.js";
import { castMatrix, castVector } from "../ops/entries.js";
import { modeRows } from "../ops/mode.js";
import { reduceRows } from "../ops/product/mxv.js";
import { bestColumns, RANKINGS, selectK, type Ranking } from "../ops/select-k.js";
import { setRow } from "../ops/update.js";
import { write, type Write } from "../ops/write.js";
import { checkBinary, checkMonoid } from "../semiring/catalog.js";
import type { DType } from "../semiring/dtype.js";
import { checkIndex, checkInteger, invalid } from "../support/arguments.js";
import { DomainMismatch } from "../support/errors.js";
import { explain } from "../support/messages.js";
import { checkInner, writeKeys } from "./calls.js";
import { matrices, whole } from "./matrices.js";
import type { MatrixWrite, ModeOptions, SelectKOptions, VectorWrite } from "./options.js";
import { vectors } from "./vector.js";

const SELECT_K_KEYS = writeKeys("by");
const MODE_KEYS = writeKeys("bias");

export function reduceLines(call: string, m: MatrixData, monoid: unknown, write: VectorWrite | undefined): never {
  const add = checkMonoid(call, monoid);
  return vectors.run(call, [shapeOf(m)[0]], write, (checked) => reduceRows(call, m, add, checked));
}

export function callBestColumns(call: string, m: MatrixData, by: Ranking, write: VectorWrite | undefined): never {
  return vectors.compute(call, [shapeOf(m)[0]], write, (dtype) =>
    bestColumns(call, castMatrix(whole(call, m), dtype), by),
  );
}

export function callSelectK(m: MatrixData, k: unknown, options: SelectKOptions | undefined): never {
  const call = "selectK";
  const [count, by] = [checkInteger(call, "k", k, 0), options?.by ?? "largest"];
  if (!RANKINGS.includes(by)) throw invalid(call, `"largest", "smallest" or "first" for by`, by);
  const body = (dtype?: DType): MatrixData => selectK(castMatrix(whole(call, m), dtype), count, by);
  return matrices.compute(call, shapeOf(m), options, body, SELECT_K_KEYS);
}

export function callModeRows(m: MatrixData, vector: unknown, options: ModeOptions | undefined): never {
  const call = "modeRows";
  const [v, [nrows, ncols]] = [vectors.unwrap(call, "the vector", vector), shapeOf(m)];
  checkInner(call, v.size, ncols, nrows, "columns");
  const body = (checked: Write<VectorStore>): VectorStore => {
    const x = castVector(v, checked.dtype);
    const bias = options?.bias === undefined ? undefined : vectors.unwrap(call, "bias", options.bias);
    if (bias && x.dtype !== "int32")
      throw new DomainMismatch(
        explain(call, "int32 values, as positions in bias", x.dtype, 'Give { dtype: "int32" }.'),
      );
    return write(VECTORS, modeRows(whole(call, m), x, bias, checked.mask), checked, true);
  };
  return vectors.run(call, [nrows], options, body, MODE_KEYS);
}

export function callEwiseLines(
  call: string,
  m: MatrixData,
  axis: "row" | "col",
  vector: unknown,
  op: unknown,
  write: MatrixWrite | undefined,
): never {
  const [v, checked, [nrows, ncols]] = [vectors.unwrap(call, "the vector", vector), checkBinary(call, op), shapeOf(m)];
  if (axis === "row") checkInner(call, v.size, nrows, ncols, "rows");
  else checkInner(call, v.size, ncols, nrows, "columns");
  return matrices.compute(call, [nrows, ncols], write, (dtype, wanted) =>
    ewiseLines(call, wanted(whole(call, m)), axis, v, checked, dtype),
  );
}

/** For a column, `m` is the transpose. */
export function callSetLine(
  call: string,
  m: MatrixData,
  line: "row" | "column",
  index: unknown,
  vector: unknown,
): MatrixData {
  const [count, length] = shapeOf(whole(call, m));
  const at = checkIndex(call, `a ${line}`, index, count);
  return setRow(call, m, at, vectors.unwrap(call, `the ${line}`, vector, [length]));
}
