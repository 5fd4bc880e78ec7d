// The first phase of the Louvain method: vertices move to the neighbouring community that gains the most modularity.
import { binary, Matrix, monoid, selector, semiring, unary, Vector } from "../index.js";

/** The vertices of a batch choose at once, unaware of each other. With few batches, neighbours often just swap places. */
const MOST_BATCHES = 8;
/** What has not settled by then is left to the next level. */
const MOST_SWEEPS = 30;
/** So is a rest of at most this share of the vertices, since each sweep passes over all of them. */
const LEAST_ACTIVE = 1 / 128;
/** A vertex stays unless it gains more than rounding could account for. */
const INERTIA = 1e-12;

export interface MoveSettings {
  readonly resolution: number;
  /** From 0 to below 1. */
  readonly random: () => number;
  readonly onSweep: (active: number) => void;
}

interface State {
  readonly communities: Int32Array;
  /** Of each vertex. */
  readonly mass: Float64Array;
  /** For each community, minus the mass of its vertices. */
  readonly penalties: Float64Array;
}

/**
 * A function that improves communities of `G`, which are numbered below its number of vertices. What a vertex gains in a
 * community is in proportion to the share of its weight that goes there, less the mass of the others in it.
 */
export function localMoving(G: Matrix<"float64">, settings: MoveSettings): (start: Int32Array) => Int32Array {
  const n = G.nrows;
  const degrees = G.reduceRows(monoid.plus);
  const masses = degrees.apply(binary.times.right(settings.resolution / degrees.reduce(monoid.plus)));
  // The diagonal makes a vertex's own community a candidate, and takes its own mass out of that.
  const staying = Matrix.diag(masses.apply(binary.plus.right(INERTIA)));
  const shares = G.ewiseRows(degrees, binary.div).ewiseAdd(staying, binary.second);
  const mass = masses.toDense();

  return (start) => {
    const totals = Vector.fromCOO({ size: n, indices: start, values: mass, dup: binary.plus });
    const state = { communities: start.slice(), penalties: totals.apply(unary.ainv).toDense(), mass };
    let active = degrees.toCOO().indices;
    for (let sweep = 0; sweep < MOST_SWEEPS && active.length > (sweep === 0 ? 0 : LEAST_ACTIVE * n); sweep++) {
      const before = Vector.fromDense(state.communities);
      // Each batch costs a pass over all vertices, so a few active ones get fewer.
      const batches = Math.min(MOST_BATCHES, 2 + Math.floor((32 * active.length) / n));
      for (const indices of dealt(active, batches, settings.random)) {
        // Each takes the community that has the most of its shares, less the penalty.
        const rule = { mask: Vector.fromCOO({ size: n, indices }), bias: Vector.fromDense(state.penalties) };
        move(shares.modeRows(Vector.fromDense(state.communities), rule), state);
      }
      settings.onSweep(active.length);
      // Only those that moved, and their neighbours, have reason to choose again.
      const moved = Vector.fromDense(state.communities).ewiseMult(before, binary.ne).select(selector.eq(true));
      active = moved.vxm(shares, semiring.anyPair).toCOO().indices;
    }
    return state.communities;
  };
}

function move(choices: Vector<"int32">, { communities, penalties, mass }: State): void {
  const { indices, values } = choices.toCOO();
  for (let k = 0; k < indices.length; k++) {
    const vertex = indices[k];
    if (values[k] === communities[vertex]) continue;
    penalties[communities[vertex]] += mass[vertex];
    penalties[values[k]] -= mass[vertex];
    communities[vertex] = values[k];
  }
}

/** The vertices in at most `count` random batches, each ascending. */
function dealt(vertices: Uint32Array, count: number, random: () => number): number[][] {
  const batches = Array.from({ length: count }, (): number[] => []);
  for (let k = 0; k < vertices.length; k++) batches[Math.floor(random() * count)].push(vertices[k]);
  return batches.filter((batch) => batch.length > 0);
}
