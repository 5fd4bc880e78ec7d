import { binary, Matrix, monoid, selector, Vector, type DType } from "../index.js";
import { invalid } from "../support/arguments.js";
import { numbered, vertexNumbers } from "./graphs.js";
import { onGraph, type IterativeOptions } from "./options.js";

/** What {@link minimumSpanningForest} returns. */
export interface SpanningForestResult<T extends DType = DType> {
  /** Each edge of the forest once, above the diagonal, with its weight. */
  edges: Matrix<T>;
  /** The sum of those weights. */
  weight: number;
}

/** The edges that join two trees, in their first order: their numbers, and the trees at their ends. */
interface Edges {
  readonly ids: Int32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
}

const NONE = -1;
const FLOAT64 = { dtype: "float64" } as const;

/**
 * The lightest edges that connect each component, by Borůvka's method: every tree takes its lightest edge to another,
 * which at least halves their number. Directions and self-loops are ignored, and of two opposite edges the lighter
 * counts. Weights may be zero or negative. Of equal edges, the one with the lower ends is preferred.
 * @example
 * ```ts
 * const { edges, weight } = minimumSpanningForest(A);
 * ```
 */
export function minimumSpanningForest<T extends DType>(
  A: Matrix<T>,
  options: IterativeOptions = {},
): SpanningForestResult<T> {
  return onGraph("minimumSpanningForest", A, options, ["onProgress"], (n, options) => {
    const total = A.reduce(monoid.plus, FLOAT64);
    if (Number.isNaN(total) && A.select((weight) => weight !== weight).nvals > 0)
      throw invalid("minimumSpanningForest", "weights that are not NaN", total);
    const upper = A.ewiseAdd(A.T, binary.min).select(selector.triu(1));
    const { rows, cols, values, dtype } = upper.toCOO();
    const weights = Vector.fromDense(values, { dtype });

    const isTaken = new Uint8Array(rows.length);
    let between: Edges = {
      ids: vertexNumbers(rows.length).toDense(),
      from: new Int32Array(rows),
      to: new Int32Array(cols),
    };
    for (let iteration = 1, trees = n; between.ids.length > 0; iteration++) {
      const hooks = hook(lightestOf(trees, between, weights.extract(between.ids)), between, isTaken);
      options.onProgress?.({ iteration, active: trees });
      const { numbers, count } = numbered(rootsOf(hooks));
      [between, trees] = [contract(between, numbers), count];
    }

    const ids = Vector.fromDense(isTaken).select(selector.eq(1)).toCOO().indices;
    const ends = { rows: ids.map((id) => rows[id]), cols: ids.map((id) => cols[id]) };
    const edges = Matrix.fromCOO({ nrows: n, ncols: n, ...ends, values: weights.extract(ids).toDense(), dtype });
    return { edges: edges.cast(A.dtype), weight: edges.reduce(monoid.plus, FLOAT64) };
  });
}

/** For each tree, the place of the first of its lightest edges. */
function lightestOf(trees: number, { from, to }: Edges, weights: Vector): Int32Array {
  const [values, { dtype }] = [weights.toDense(), weights];
  const [outgoing, incoming] = [from, to].map((indices) =>
    Vector.fromCOO({ size: trees, indices, values, dtype, dup: binary.min }),
  );
  const [least, choices] = [outgoing.ewiseAdd(incoming, binary.min).toDense(), new Int32Array(trees).fill(NONE)];
  for (let edge = values.length - 1; edge >= 0; edge--) {
    if (values[edge] === least[from[edge]]) choices[from[edge]] = edge;
    if (values[edge] === least[to[edge]]) choices[to[edge]] = edge;
  }
  return choices;
}

/** Each tree takes its choice, and hooks onto the far end. Of two that chose the same edge, the lower stays a root. */
function hook(choices: Int32Array, { ids, from, to }: Edges, isTaken: Uint8Array): Vector<"int32"> {
  const hooks = new Int32Array(choices.length);
  for (let tree = 0; tree < hooks.length; tree++) {
    const edge = choices[tree];
    const other = edge === NONE ? tree : from[edge] + to[edge] - tree;
    hooks[tree] = other >= tree && choices[other] === edge ? tree : other;
    if (edge !== NONE) isTaken[ids[edge]] = 1;
  }
  return Vector.fromDense(hooks);
}

/** By pointer jumping. */
function rootsOf(hooks: Vector<"int32">): Vector<"int32"> {
  const higher = hooks.extract(hooks.toDense());
  return higher.equals(hooks) ? hooks : rootsOf(higher);
}

/** The edges that still join two trees once those have their new `numbers`, written over the old ones. */
function contract({ ids, from, to }: Edges, numbers: Int32Array): Edges {
  let count = 0;
  for (let edge = 0; edge < ids.length; edge++) {
    ids[count] = ids[edge];
    from[count] = numbers[from[edge]];
    to[count] = numbers[to[edge]];
    if (from[count] !== to[count]) count++;
  }
  return { ids: ids.subarray(0, count), from: from.subarray(0, count), to: to.subarray(0, count) };
}
