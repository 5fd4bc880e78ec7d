import { binary, monoid, selector, semiring, Vector, type Matrix } from "../index.js";
import { undirected } from "./graphs.js";
import { onGraph, type IterativeOptions } from "./options.js";

const MINUS_ONE = binary.second.right(-1);
/** The degree of a vertex that has been peeled off. Losing a neighbour does not change it, so no step returns it again. */
const GONE = Infinity;

/**
 * For each vertex, the largest k for which it lies in a subgraph where every degree is at least k, as a full vector.
 * Directions and self-loops are ignored. It peels off the vertices of least degree, and each step touches only their edges.
 */
export function coreNumbers(A: Matrix, options: IterativeOptions = {}): Vector<"int32"> {
  return onGraph("coreNumbers", A, options, ["onProgress"], (n, options) => {
    const S = undirected(A);
    let cores = Vector.full(n, 0, "int32");
    const dtype = n <= 2 ** 24 ? "float32" : "float64";
    let degrees = S.reduceRows(monoid.plus, { dtype });

    for (let iteration = 1, left = degrees; left.nvals > 0;) {
      const k = left.reduce(monoid.min);
      const isPeeled = selector.le(k);
      // cores<left> = k
      cores = cores.assign(k, { mask: left, structural: true });
      for (let peeled = left.select(isPeeled); peeled.nvals > 0; iteration++) {
        options.onProgress?.({ iteration, active: peeled.nvals });
        // degrees<peeled> = GONE; degrees -= peeled plus.pair S
        const step = {
          state: degrees.assign(GONE, { mask: peeled, structural: true }),
          accum: binary.plus,
          dtype,
        } as const;
        const { state, frontier: lowered } = peeled.apply(MINUS_ONE).advance(S, semiring.plusFirst, step);
        [degrees, peeled] = [state, lowered.select(isPeeled)];
      }
      left = degrees.extract("all", { mask: left, structural: true }).select(selector.lt(GONE));
    }
    return cores;
  });
}
