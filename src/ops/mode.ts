// The weighted mode of each row: its entries vote for the values of a vector at their columns.
import { current } from "../executor/current.js";
import type { Mask } from "../executor/engine.js";
import { conform, keepEntriesOf, sparseOf } from "../executor/steps/conform.js";
import { counted } from "../executor/steps/flags.js";
import { allocate } from "../formats/allocate.js";
import type { MatrixData } from "../formats/compressed.js";
import { hostVector } from "../formats/lazy-vector.js";
import { expandIso, scatter } from "../formats/values.js";
import { bitmap, emptyVector, sparse } from "../formats/vector-data.js";
import type { VectorStore } from "../formats/vector-store.js";
import { VECTORS } from "./container.js";
import { castVector } from "./entries.js";
import { markedIndices } from "./mask.js";
import { compacted, valuesIn } from "./product/layouts.js";
import { rowsOf } from "./transpose.js";

/** It leaves out what `mask` forbids. */
export function modeRows(
  m: MatrixData,
  v: VectorStore,
  bias: VectorStore | undefined,
  mask: Mask<VectorStore> | undefined,
): VectorStore {
  const whole = rowsOf(m);
  const { inner: a, rowIds, colIds } = compacted(whole);
  const x = colIds ? v.lookUp(colIds) : hostVector(v.dense());
  const rows = mask?.complement === false && rowIds === undefined ? markedIndices(mask) : undefined;
  if (rows?.length === 0) return conform(emptyVector(whole.nrows, x.dtype));
  const vote = { a, weights: valuesIn(a, "float64").values as Float64Array, x, rows, bias: bias && paddedValues(bias) };
  const { values, flags } = current().run("modeRows", "modeRows", a.nrows + a.idx.length, vote);
  const voted = counted(flags);
  const modes = bitmap(flags.length, voted.count, voted.flags, { dtype: x.dtype, values, iso: false });
  const ids = rows ?? rowIds;
  const result = conform(ids ? keepEntriesOf(sparse(whole.nrows, ids, modes), modes) : modes);
  return mask && !rows ? VECTORS.restrict(result, mask) : result;
}

/** A value for each position, which is 0 where there is no entry. */
function paddedValues(v: VectorStore): Float64Array {
  const data = castVector(v, "float64").data();
  if (data.nvals === data.size) return expandIso(data, data.size) as Float64Array;
  const [values, entries] = [allocate("float64", data.size).fill(0), sparseOf(data)];
  scatter(entries, entries.indices, values);
  return values as Float64Array;
}
