import { binary, LimitExceeded, monoid, semiring, Vector, type Matrix } from "../index.js";
import { explain } from "../support/messages.js";
import { sideBySide, vertexNumbers } from "./graphs.js";
import { checkSources, onGraph, type IterativeOptions } from "./options.js";

/** Options of {@link betweenness}. */
export interface BetweennessOptions extends IterativeOptions {
  /** Count only the paths that start at these vertices; by default at all. A sample gives an estimate. */
  sources?: number | Iterable<number> | undefined;
}

/** The vertices at one distance from the source. */
interface Level {
  /** Their numbers of shortest paths, divided by the scales of this level and those before it. */
  paths: Vector<"float64">;
  scale: number;
}

const CREDIT = binary.define((paths: number, onward: number) => 1 / paths + onward);

/**
 * For each vertex, the share of shortest paths that pass through it, summed over ordered pairs and not normalised, as a
 * full vector. Weights are ignored. It is Brandes's algorithm: a search from each source, and a sweep back.
 */
export function betweenness(A: Matrix, options: BetweennessOptions = {}): Vector<"float64"> {
  return onGraph("betweenness", A, options, ["sources", "onProgress"], (n, options) => {
    const sources = [...new Set(checkSources("betweenness", options.sources ?? vertexNumbers(n).toDense(), n))];
    const { G, copies } = sideBySide(A, sources.length);
    // Copies share their scales, so a graph whose counts are too far apart for that is tried again alone.
    const centrality = fromSources(G, copies, sources, options) ?? (copies > 1 && fromSources(A, 1, sources, {}));
    if (centrality) return centrality;
    throw new LimitExceeded(
      explain("betweenness", "path counts within 600 powers of ten at each distance", "a wider range"),
    );
  });
}

/** `undefined` if the counts overflow. */
function fromSources(
  G: Matrix,
  copies: number,
  sources: number[],
  { onProgress }: IterativeOptions,
): Vector<"float64"> | undefined {
  const n = G.nrows / copies;
  const copy = (v: Vector<"float64">, k: number): Vector<"float64"> => v.extract({ start: k * n, stop: (k + 1) * n });
  let sums = Vector.full(G.nrows, 0);
  for (let done = 0; done < sources.length; done += copies) {
    const starts = sources.slice(done, done + copies).map((source, k) => k * n + source);
    const { levels, seen } = countPaths(G, starts);
    sums = sums.add(dependenciesOf(G, levels, seen));
    starts.forEach((_, k) => onProgress?.({ iteration: done + k + 1, active: copy(seen, k).nvals }));
  }
  const centrality = Array.from({ length: copies }, (_, k) => copy(sums, k)).reduce((total, own) => total.add(own));
  return Number.isFinite(centrality.reduce(monoid.plus)) ? centrality : undefined;
}

function countPaths(A: Matrix, indices: number[]): { levels: Level[]; seen: Vector<"float64"> } {
  const levels: Level[] = [];
  let paths = Vector.fromCOO({ size: A.nrows, indices, dtype: "float64" });
  let seen = paths;
  for (let bound = 1; paths.nvals > 0; bound *= A.nrows) {
    // On a road map the counts outgrow float64, so they are kept centred on 1. A power of two rounds nothing.
    if (bound > 2 ** 512) bound = paths.reduce(monoid.max);
    const scale = bound > 2 ** 512 ? 2 ** Math.round((Math.log2(bound) + Math.log2(paths.reduce(monoid.min))) / 2) : 1;
    if (scale !== 1) paths = paths.apply(binary.div.right(scale));
    levels.push({ paths, scale });
    // paths<!seen> = paths plus.first A; seen<paths> = paths
    ({ state: seen, frontier: paths } = paths.advance(A, semiring.plusFirst, { state: seen }));
  }
  return { levels, seen };
}

function dependenciesOf(A: Matrix, levels: Level[], seen: Vector<"float64">): Vector<"float64"> {
  // An edge leads at most one level further, so a level meets only the credits of the next.
  let credits = Vector.full(A.nrows, 0);
  let onwards = Vector.full(A.nrows, 0);
  for (const { paths, scale } of levels.slice(1).reverse()) {
    const unscaled = (v: Vector<"float64">): Vector<"float64"> => (scale === 1 ? v : v.apply(binary.div.right(scale)));
    // onward<paths> = A plus.second credits; credits<paths> = 1 ./ paths + onward
    const onward = A.mxv(credits, semiring.plusSecond, { mask: paths, structural: true });
    credits = credits.ewiseAdd(unscaled(paths.ewiseUnion(onward, CREDIT, 1, 0)), binary.second);
    onwards = onwards.ewiseAdd(unscaled(onward), binary.second);
  }
  return onwards.ewiseMult(seen, binary.times);
}
