import { binary, monoid, selector, semiring, Vector, type Matrix } from "../index.js";
import { undirected } from "./graphs.js";
import { onGraph, type IterativeOptions } from "./options.js";

const MINUS_ONE = binary.second.right(-1);
/**
 * A vertex of core number k that has been peeled off gets the degree (k + 1) GONE. Losing a neighbour does not change so
 * large a float, so no step returns that vertex again.
 */
const GONE = 2 ** 100;

/**
 * For each vertex, the largest k for which it lies in a subgraph where every degree is at least k, as a full vector.
 * Directions and self-loops are ignored. It peels off the vertices of least degree, and each step touches only their edges.
 */
export function coreNumbers(A: Matrix, options: IterativeOptions = {}): Vector<"int32"> {
  return onGraph("coreNumbers", A, options, ["onProgress"], (n, options) => {
    const S = undirected(A);
    const dtype = n <= 2 ** 24 ? "float32" : "float64";
    let degrees = S.reduceRows(monoid.plus, { dtype });

    for (let iteration = 1, left = degrees; left.nvals > 0;) {
      const k = left.reduce(monoid.min);
      const isPeeled = selector.le(k);
      for (let peeled = left.select(isPeeled); peeled.nvals > 0; iteration++) {
        options.onProgress?.({ iteration, active: peeled.nvals });
        // degrees<peeled> = (k + 1) GONE; degrees -= peeled plus.pair S
        const state = degrees.assign((k + 1) * GONE, { mask: peeled, structural: true });
        const next = peeled.apply(MINUS_ONE).advance(S, semiring.plusFirst, { state, accum: binary.plus, dtype });
        [degrees, peeled] = [next.state, next.frontier.select(isPeeled)];
      }
      left = degrees.extract("all", { mask: left, structural: true }).select(selector.lt(GONE));
    }
    const cores = degrees.apply(binary.div.right(GONE)).apply(binary.minus.right(1)).cast("int32");
    return cores.ewiseAdd(Vector.full(n, 0, "int32"), binary.first);
  });
}
