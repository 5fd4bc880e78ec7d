// An operator between each entry of a matrix and the entry of a vector at its row or column, or between two of those.
import { current } from "../executor/current.js";
import type { EntryOperand } from "../executor/engine.js";
import { compress, counted } from "../executor/steps/flags.js";
import { compressed, isHypersparse, matrixData, type Compressed, type MatrixData } from "../formats/compressed.js";
import { hostValues } from "../formats/lazy-array.js";
import { hostVector, lazyFull } from "../formats/lazy-vector.js";
import { ALL_TRUE, type ValueArray } from "../formats/values.js";
import { bitmap, full, type Dense } from "../formats/vector-data.js";
import type { VectorStore } from "../formats/vector-store.js";
import { binary } from "../semiring/catalog.js";
import type { DType, Values } from "../semiring/dtype.js";
import type { BinaryOp } from "../semiring/operators.js";
import { resolveMultiply, type Binary, type Position } from "../semiring/resolve.js";
import { intersection } from "./combine.js";
import { MATRICES } from "./container.js";
import { castVector, keepInRows } from "./entries.js";
import { atPositions } from "./ewise.js";

type Axis = Position["axis"];

/** A vector with a position for each row, or for each column. */
interface Lines {
  readonly v: VectorStore;
  readonly axis: Axis;
}

/** `op(m[i, j], v[i])`, or `v[j]`, where both have an entry. */
export function ewiseLines(
  call: string,
  m: MatrixData,
  axis: Axis,
  v: VectorStore,
  op: BinaryOp,
  dtype?: DType,
): MatrixData {
  const resolved = resolveMultiply(op, m.stored.dtype, v.dtype, dtype);
  const lines = castVector(v, resolved.right);
  const whole = inOnePass(call, m, resolved, undefined, { v: lines, axis });
  if (whole) return whole;
  const partners = atEntries(call, m.stored, storedAxis(m, axis), lines, resolved.right !== undefined);
  const a = keepInRows(m.stored, partners);
  const [count, right] = [a.idx.length, compress(partners, partners)];
  const { array } = intersection(lazyFull(count, a), lazyFull(count, right), resolved, call, true);
  return atPositions(MATRICES, matrixData(compressed(a, a, hostValues(array)), m.transposed), op, dtype);
}

/** `op(u[i], v[j])` at each entry of `m` where both have one. `op` is not positional. */
export function outerAt(
  call: string,
  m: MatrixData,
  u: VectorStore,
  v: VectorStore,
  op: BinaryOp,
  dtype?: DType,
): MatrixData {
  const resolved = resolveMultiply(op, u.dtype, v.dtype, dtype);
  const [rows, cols] = [castVector(u, resolved.left), castVector(v, resolved.right)];
  return (
    inOnePass(call, m, resolved, { v: rows, axis: "row" }, { v: cols, axis: "col" }) ??
    ewiseLines(call, ewiseLines(call, m, "row", u, binary.second), "col", v, op, dtype)
  );
}

function storedAxis({ transposed }: MatrixData, axis: Axis): Axis {
  return (axis === "col") !== transposed ? "col" : "row";
}

/** Without `left`, the first operand is the entry itself. `undefined` unless `op` reads two full arrays as they are. */
function inOnePass(
  call: string,
  m: MatrixData,
  op: Binary,
  left: Lines | undefined,
  right: Lines,
): MatrixData | undefined {
  const [runner, a] = [current(), m.stored];
  if (!runner.offers("mapEntries") || op.left === undefined || op.right === undefined || a.rowIds) return undefined;
  const operandOf = ({ v, axis }: Lines): EntryOperand | undefined =>
    v.nvals === v.size ? { array: v.data(), axis: storedAxis(m, axis) } : undefined;
  const [first, second] = [left ? operandOf(left) : ({ array: a, axis: "entry" } as const), operandOf(right)];
  if (first?.array.iso !== false || second?.array.iso !== false || first.array.dtype !== op.left) return undefined;
  const request = { a, op, operands: [first, second] } as const;
  const values = runner.run("mapEntries", call, a.idx.length, request) as Values | undefined;
  return values && matrixData(compressed(a, a, { dtype: op.out, values, iso: false }), m.transposed);
}

/** What `v` holds at the row or column of each entry of `a`. Its values, if they are wanted, are a new array. */
function atEntries(call: string, a: Compressed, axis: Axis, v: VectorStore, wantsValues: boolean): Dense {
  const count = a.idx.length;
  if (axis === "col" && isHypersparse(a.ncols, count)) return v.lookUp(a.idx);
  const lines = axis === "row" && a.rowIds ? v.lookUp(a.rowIds) : hostVector(v.dense());
  const spread = (array: ValueArray): ValueArray =>
    array.iso ? array : { ...array, values: current().run("broadcast", call, count, { a, array, axis }) };
  const array = wantsValues ? spread({ dtype: lines.dtype, values: lines.values, iso: lines.iso }) : ALL_TRUE;
  if (lines.present === undefined) return full(count, array);
  const met = counted(spread({ dtype: "bool", values: lines.present, iso: false }).values as Uint8Array);
  return bitmap(count, met.count, met.flags, array);
}
