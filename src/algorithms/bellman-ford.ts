// Shortest paths with negative weights, by Bellman and Ford's rounds. Most of it is care for cycles of length 0.
import { binary, InvalidValue, monoid, selector, semiring, unary, type Matrix, type Vector } from "../index.js";
import { invalid } from "../support/arguments.js";
import { explain } from "../support/messages.js";
import { bfs } from "./bfs.js";
import type { Paths, Search } from "./delta-stepping.js";

const FLOAT64 = { dtype: "float64" } as const;
const ROUNDING = 2 ** -48;

/** It also refuses the weights that no path can be measured in. A matrix remembers both reductions. */
export function hasNegativeWeights(call: string, A: Matrix): boolean {
  const [lightest, total] = [A.reduce(monoid.min, FLOAT64), A.reduce(monoid.plus, FLOAT64)];
  if (Number.isNaN(total) || lightest === -Infinity)
    throw invalid(call, "weights that are neither NaN nor -Infinity", lightest === -Infinity ? lightest : total);
  return lightest < 0;
}

/** It has no horizon, since a path may come back from any distance. */
export function bellmanFord(call: string, A: Matrix, search: Omit<Search, "horizon">): Paths {
  const { start, wantsParents } = search;
  const sources = start.toCOO().indices;
  // Rounding can make a cycle of length 0 look negative, so one is believed only if it outlasts an allowance for that.
  const distances = relax(A, search) ?? (hasFractions(A) ? relax(A, search, roundedUp(A, sources)) : undefined);
  if (distances === undefined) throw new InvalidValue(explain(call, "no negative cycle", "one that a source reaches"));
  if (!wantsParents && sources.every((source) => distances.get(source) === 0)) return { distances, parents: undefined };
  // A source is below 0 if another is nearer, or if a cycle of length 0 has worn it down. In that case it is a root.
  const parents = treeOf(A, sources, distances);
  const indices = sources.filter((source) => parents.get(source) === source);
  return { distances: distances.assign(0, { indices }), parents: wantsParents ? parents : undefined };
}

/** `undefined` if there is a negative cycle. An offer counts only if it is still a gain after `pad`. */
function relax(
  A: Matrix,
  { start, onProgress }: Omit<Search, "horizon">,
  pad?: (offer: number) => number,
): Vector<"float64"> | undefined {
  // No path without a cycle is shorter than this, as it leaves each vertex at most once. The factor allows for rounding.
  const floor = A.reduceRows(monoid.min, FLOAT64).select(selector.lt(0)).reduce(monoid.plus) * (1 + 1e-6);
  let distances = start;
  for (let iteration = 1, frontier = start; frontier.nvals > 0; iteration++) {
    const active = frontier.nvals;
    if (pad === undefined) {
      // distances min= frontier min.plus A; frontier = what changed
      const step = { state: distances, accum: binary.min, ...FLOAT64 };
      ({ state: distances, frontier } = frontier.advance(A, semiring.minPlus, step));
    } else {
      // frontier<!(pad(offers) >= distances)> = offers
      const offers = frontier.vxm(A, semiring.minPlus, FLOAT64);
      frontier = offers.apply(unary.identity, {
        mask: offers.apply(pad).ewiseMult(distances, binary.ge),
        complement: true,
      });
      distances = distances.ewiseAdd(frontier, binary.second);
    }
    onProgress?.({ iteration, active });
    // Round k improves only paths of k edges, and those have k + 1 vertices unless they hold a cycle.
    if (frontier.nvals > 0 && (iteration >= distances.nvals || frontier.reduce(monoid.min) < floor)) return undefined;
  }
  return distances;
}

/** Adds what rounding may have taken from a sum of the weights that the sources reach. */
function roundedUp(A: Matrix, sources: Uint32Array): (offer: number) => number {
  const reached = { mask: bfs(A, sources).levels, structural: true };
  const lightest = A.reduceRows(monoid.min, { ...reached, ...FLOAT64 }).reduce(monoid.min);
  return (offer) => offer + ROUNDING * (Math.abs(offer) - lightest);
}

function hasFractions(A: Matrix): boolean {
  return A.select((weight) => Number(weight) % 1).nvals > 0;
}

/**
 * A search along the edges that lie on shortest paths, which no cycle of length 0 can lead astray. Rounding in such a
 * cycle can leave the edge into it a little too long, so the test is loosened until the search reaches every vertex.
 */
function treeOf(A: Matrix, sources: Uint32Array, distances: Vector<"float64">): Vector<"int32"> {
  const at = distances.toDense();
  const largest = distances.apply(unary.abs).select(selector.lt(Infinity)).reduce(monoid.max);
  for (let allowance = 0; ; allowance = Math.max(16 * allowance, Number.EPSILON * largest, Number.MIN_VALUE)) {
    const tight = A.select((weight, i, j) => !(at[i] + Number(weight) - at[j] > allowance));
    const roots = sources.filter((source) => at[source] >= -allowance);
    const { parents } = bfs(tight, roots, { parents: true });
    if (parents.nvals === distances.nvals) return parents;
  }
}
