import { binary, DimensionMismatch, InvalidValue, monoid, Vector, type Matrix } from "../index.js";
import { invalid } from "../support/arguments.js";
import { explain } from "../support/messages.js";
import { checkAmount, onGraph, totalWeightOf, type AlgorithmOptions } from "./options.js";

/** Options of {@link modularity}. */
export interface ModularityOptions extends AlgorithmOptions {
  /** Above 1, the default, it favours smaller communities, and below it larger ones. */
  resolution?: number | undefined;
}

const FLOAT64 = { dtype: "float64" } as const;

/**
 * Newman and Girvan's modularity of a symmetric matrix: the share of the weight that lies inside communities, less
 * `resolution` times the share that chance would put there. Vertices with equal values in `communities` are together.
 * A self-loop counts once, like every entry. A graph without weight has modularity 0.
 * @example
 * ```ts
 * modularity(A, labelPropagation(A, { iterations: 10 }));
 * ```
 */
export function modularity(A: Matrix, communities: Vector, options: ModularityOptions = {}): number {
  const call = "modularity";
  return onGraph(call, A, options, ["resolution"], (n) => {
    const { resolution = 1 } = options;
    checkAmount(call, "resolution", resolution);
    if (!(communities instanceof Vector)) throw invalid(call, "a Vector of communities", communities);
    if (communities.size !== n || communities.nvals !== n)
      throw new DimensionMismatch(
        explain(call, `a community for each of ${n} vertices`, `${communities.nvals} in a size of ${communities.size}`),
      );
    if (undirectedWeightOf(call, A) === 0) return 0;
    return modularityOf(A, asNumbers(communities), resolution);
  });
}

/** The sum of the entries of a matrix that suits modularity. @internal */
export function undirectedWeightOf(call: string, A: Matrix): number {
  const total = totalWeightOf(call, A);
  if (A.equals(A.T)) return total;
  const cure = "Read the graph with { directed: false }, or add its transpose to it.";
  throw new InvalidValue(explain(call, "a symmetric matrix", "a directed graph", cure));
}

/** Any values may name communities. Unless they are vertices already, they are numbered as they appear. */
function asNumbers(names: Vector): Vector<"int32"> {
  const vertices = names.cast("int32");
  const fit = vertices.reduce(monoid.min) >= 0 && vertices.reduce(monoid.max) < names.size;
  if (fit && (names.dtype === "int32" || vertices.equals(names))) return vertices;
  const [values, numbers] = [names.toDense(), new Map<unknown, number>()];
  const numberOf = (name: unknown): number => numbers.get(name) ?? numbers.set(name, numbers.size).size - 1;
  return Vector.fromDense(new Int32Array(names.size).map((_, vertex) => numberOf(values[vertex])));
}

/** For each entry, whether it lies inside a community. @internal */
export function isInside(A: Matrix, communities: Vector<"int32">): Matrix<"bool"> {
  return communities.outer(communities, binary.eq, { mask: A, structural: true });
}

/** For communities that are numbered below the number of vertices, in a graph with some weight. @internal */
export function modularityOf(A: Matrix, communities: Vector<"int32">, resolution: number): number {
  const total = A.reduce(monoid.plus, FLOAT64);
  const inside = A.ewiseMult(isInside(A, communities), binary.times, { dtype: A.dtype }).reduce(monoid.plus, FLOAT64);
  const degrees = A.reduceRows(monoid.plus, { into: Vector.full(A.nrows, 0), accum: binary.plus, ...FLOAT64 });
  const members = {
    size: communities.reduce(monoid.max) + 1,
    indices: communities.toDense(),
    values: degrees.toDense(),
  };
  const shares = Vector.fromCOO({ ...members, dup: binary.plus }).apply(binary.div.right(total));
  return inside / total - resolution * shares.inner(shares);
}
