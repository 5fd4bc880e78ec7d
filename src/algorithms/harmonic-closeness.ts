import { binary, monoid, semiring, Vector, type Matrix } from "../index.js";
import { vertexNumbers } from "./graphs.js";
import { checkSources, onGraph, type IterativeOptions } from "./options.js";

/** Options of {@link harmonicCloseness}. */
export interface HarmonicClosenessOptions extends IterativeOptions {
  /** The vertices to score; by default all. */
  sources?: number | Iterable<number> | undefined;
}

const BITS = 32;
const BOR_FIRST = semiring.define(monoid.bor, binary.first);

/**
 * Marchiori and Latora's harmonic closeness: for each source, the sum of 1 / (edges from it to v) over the other
 * vertices v. One that it does not reach adds 0. Weights are ignored. As in Then and others' multi-source
 * breadth-first search, 32 sources share each step, as the bits of an integer.
 * @example
 * ```ts
 * harmonicCloseness(A, { sources: [0, 7] }).get(7);
 * ```
 */
export function harmonicCloseness(A: Matrix, options: HarmonicClosenessOptions = {}): Vector<"float64"> {
  return onGraph("harmonicCloseness", A, options, ["sources", "onProgress"], (n, options) => {
    const indices = [...new Set(checkSources("harmonicCloseness", options.sources ?? vertexNumbers(n).toDense(), n))];
    const values = new Float64Array(indices.length);
    for (let done = 0, iteration = 1; done < indices.length; done += BITS) {
      const starts = indices.slice(done, done + BITS);
      const [scores, counted] = [values.subarray(done), new Int32Array(n)];
      // Bit k of a vertex tells that source k has reached it.
      let state = Vector.fromCOO({ size: n, indices: starts, values: Int32Array.from(starts, (_, k) => 1 << k) });
      for (let depth = 0, frontier = state; frontier.nvals > 0; depth++) {
        options.onProgress?.({ iteration: iteration++, active: frontier.nvals });
        scoreNewBits(frontier, counted, scores, depth > 0 ? 1 / depth : 0);
        // state |= frontier bor.first A
        ({ state, frontier } = frontier.advance(A, BOR_FIRST, { state, accum: binary.bor }));
      }
    }
    return Vector.fromCOO({ size: n, indices, values });
  });
}

/** Adds `amount` to score k for each vertex whose bit k has not been counted yet. */
function scoreNewBits(frontier: Vector<"int32">, counted: Int32Array, scores: Float64Array, amount: number): void {
  const { indices, values } = frontier.toCOO();
  for (let at = 0; at < indices.length; at++) {
    for (let bits = values[at] & ~counted[indices[at]]; bits !== 0; bits &= bits - 1)
      scores[31 - Math.clz32(bits & -bits)] += amount;
    counted[indices[at]] = values[at];
  }
}
