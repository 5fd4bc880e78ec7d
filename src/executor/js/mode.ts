// The TypeScript kernel of the weighted mode of each row.
import { allocate, allocateFlags } from "../../formats/allocate.js";
import { valueAt } from "../../formats/values.js";
import type { Raw } from "../../semiring/dtype.js";
import type { Request, Result } from "../engine.js";

export function modeRows({ a: { ptr, idx }, weights, x, rows, bias }: Request<"modeRows">): Result<"modeRows"> {
  const count = rows?.length ?? ptr.length - 1;
  const [values, flags] = [allocate(x.dtype, count), allocateFlags(count)];
  const step = weights.length === 1 ? 0 : 1;
  const totals = new Map<Raw, number>();
  for (let at = 0; at < count; at++) {
    const row = rows?.[at] ?? at;
    for (let k = ptr[row]; k < ptr[row + 1]; k++) {
      if (x.present?.[idx[k]] === 0) continue;
      const value = valueAt(x, idx[k]);
      totals.set(value, (totals.get(value) ?? 0) + weights[k * step]);
    }
    if (totals.size === 0) continue;
    values[at] = winner(totals, bias);
    flags[at] = 1;
    totals.clear();
  }
  return { values, flags };
}

/** A total that is NaN counts as the least, and a value that is NaN as the greatest. */
function winner(totals: Map<Raw, number>, bias: Float64Array | undefined): Raw {
  let best: Raw = NaN;
  let most = -Infinity;
  for (const [value, sum] of totals) {
    const total = sum + (bias?.[value as number] ?? 0);
    const votes = Number.isNaN(total) ? -Infinity : total;
    if (votes > most || (votes === most && (value < best || Number.isNaN(best)))) [best, most] = [value, votes];
  }
  return best;
}
