import { toError } from "fp-ts/lib/Either.js";
import { fromNullable } from "fp-ts/lib/Option.js";
import { tryCatch, type TaskEither } from "fp-ts/lib/TaskEither.js";
import type * as plain from "../algorithms/index.js";
import * as promised from "../async/index.js";
import type { DType, Matrix } from "../index.js";
import { keptSources, withKeptSources } from "./sources.js";

/** A search, whose result is known to have `parents` if they were asked for. */
interface Search<Options, Result> {
  (
    sources: number | Iterable<number>,
    options: Options & promised.AbortOptions & { parents: true },
  ): (A: Matrix) => TaskEither<Error, Required<Result>>;
  (
    sources: number | Iterable<number>,
    options?: Options & promised.AbortOptions,
  ): (A: Matrix) => TaskEither<Error, Result>;
}

function task<Self, Args extends unknown[], R>(
  algorithm: (self: Self, ...args: Args) => Promise<R>,
): (...args: Args) => (self: Self) => TaskEither<Error, R> {
  return (...args) => {
    const kept = args.map((argument) => withKeptSources(keptSources(argument))) as Args;
    return (self) => tryCatch(() => algorithm(self, ...kept), toError);
  };
}

/**
 * The algorithms of `msrep/async`, as steps that give a `TaskEither`. Nothing starts until the task is run. The `Left` is
 * an `MsrepError`, or the reason of the `signal`.
 * @example
 * ```ts
 * const best = pipe(A, offThread.pageRank({ signal }), TE.map(({ ranks }) => ranks.top(10)));
 * ```
 */
export const offThread = Object.freeze({
  /** Breadth-first search. */
  bfs: task(promised.bfs) as Search<plain.BfsOptions, plain.BfsResult>,
  /** Shortest paths from the nearest source. */
  sssp: task(promised.sssp) as Search<plain.SsspOptions, plain.SsspResult>,
  /** A shortest path between two vertices. `None` if there is no path. */
  shortestPath: task((...args: Parameters<typeof promised.shortestPath>) =>
    promised.shortestPath(...args).then(fromNullable),
  ),
  /** The vertices from the source to `target`, given the `parents` of a search. `None` if it was not reached. */
  pathTo: task((...args: Parameters<typeof promised.pathTo>) => promised.pathTo(...args).then(fromNullable)),
  /** PageRank. */
  pageRank: task(promised.pageRank),
  /** Hubs and authorities. */
  hits: task(promised.hits),
  /** Katz centrality. */
  katz: task(promised.katz),
  /** Betweenness centrality. */
  betweenness: task(promised.betweenness),
  /** Harmonic closeness. */
  harmonicCloseness: task(promised.harmonicCloseness),
  /** The connected components. */
  connectedComponents: task(promised.connectedComponents),
  /** The strongly connected components. */
  stronglyConnectedComponents: task(promised.stronglyConnectedComponents),
  /** Communities of high modularity. */
  louvain: task(promised.louvain),
  /** Communities, by label propagation. */
  labelPropagation: task(promised.labelPropagation),
  /** The modularity of `communities`. */
  modularity: task(promised.modularity),
  /** The core number of each vertex. */
  coreNumbers: task(promised.coreNumbers),
  /** The number of triangles. */
  triangleCount: task(promised.triangleCount),
  /** The local clustering coefficient of each vertex. */
  clusteringCoefficient: task(promised.clusteringCoefficient),
  /** Jaccard similarity. */
  jaccard: task(promised.jaccard),
  /** The lightest edges that connect each component. */
  minimumSpanningForest: task(promised.minimumSpanningForest) as (
    options?: plain.IterativeOptions & promised.AbortOptions,
  ) => <T extends DType>(A: Matrix<T>) => TaskEither<Error, plain.SpanningForestResult<T>>,
});
