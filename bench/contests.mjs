// What the races with igraph and graphology share: the graphs, and msrep's side of each task.
//
// Every graph is made simple and undirected, and comes in three forms: `plain`; `weighted`, from 0.5 to 1.5; and `directed`,
// which is the weighted one without a tenth of its entries, so that about a fifth of its edges go one way.
import { basename } from "node:path";
import { binary, Matrix, monoid, selector, unary, Vector } from "msrep";
import * as algorithms from "msrep/algorithms";
import { readGraph } from "msrep/io";
import { generate, matricesOf, randomFrom, weigh } from "./graphs.mjs";
import { figure, median, milliseconds } from "./measure.mjs";

/** A task that searches from every vertex gets the smaller graphs. */
const [SCALE, SMALL_SCALE] = [16, 12];
const total = (result) => result.reduce(monoid.plus, { dtype: "float64" });

/** `run` returns a number, which a peer must match unless it only `differs` by its method. */
export const TASKS = {
  coreNumbers: { on: "plain", run: (G) => total(algorithms.coreNumbers(G)) },
  clusteringCoefficient: { on: "plain", run: (G) => total(algorithms.clusteringCoefficient(G)) },
  // igraph visits the vertices in a random order until no label changes, and ours is ten synchronous rounds.
  labelPropagation: {
    on: "plain",
    differs: true,
    run: (G) => new Set(algorithms.labelPropagation(G, { iterations: 10 }).toDense()).size,
  },
  // From every vertex. igraph counts a pair once.
  betweenness: { on: "plain", mostVertices: 10_000, run: (G) => total(algorithms.betweenness(G)) / 2 },
  shortestPath: {
    on: "weighted",
    run: (G, { routes }) => routes.reduce((sum, ends) => sum + (algorithms.shortestPath(G, ...ends)?.distance ?? 0), 0),
  },
  stronglyConnectedComponents: { on: "directed", run: (G) => algorithms.stronglyConnectedComponents(G).count },
  louvain: { on: "plain", differs: true, run: (G) => algorithms.louvain(G).modularity },
  modularity: { on: "plain", run: (G, { blocks }) => algorithms.modularity(G, blocks) },
  // igraph knows that its graph is undirected, and so does a matrix once anything has asked.
  modularityAgain: {
    on: "plain",
    peer: "modularity",
    prepare: (G) => G.equals(G.T),
    run: (G, { blocks }) => algorithms.modularity(G, blocks),
  },
  hits: {
    on: "directed",
    run: (G) => algorithms.hits(G, { tolerance: 1e-10, maxIterations: 100_000 }).authorities.reduce(monoid.max),
  },
  harmonicCloseness: { on: "plain", run: (G, { sources }) => total(algorithms.harmonicCloseness(G, { sources })) },
  jaccard: { on: "plain", run: (G) => total(algorithms.jaccard(G, { pairs: G.select(selector.tril()) })) },
  minimumSpanningForest: { on: "weighted", run: (G) => algorithms.minimumSpanningForest(G).weight },
};

function contestOf(title, A) {
  const edges = A.apply(unary.one, { dtype: "bool" }).select(selector.offdiag());
  const plain = edges.ewiseAdd(edges.T, binary.lor);
  const [weighted, random] = [weigh(plain), randomFrom(1)];
  const linked = plain.reduceRows(monoid.any).toCOO().indices;
  const sources = [...new Set(Array.from({ length: 32 }, () => linked[Math.floor(random() * linked.length)]))];
  const routes = sources.slice(0, 8).map((source, k) => [source, sources.at(-1 - k)]);
  const blocks = Vector.full(A.nrows, 0, "int32").apply((_, i) => Math.floor(i / 100));
  return { title, plain, weighted, directed: weighted.select(() => random() >= 0.1), sources, routes, blocks };
}

/** The words of a command line choose among `tasks`, and name graph files to use in place of the generated graphs. */
export async function* contests(words, tasks) {
  const [chosen, files] = [true, false].map((isTask) => words.filter((word) => tasks.includes(word) === isTask));
  const names = chosen.length > 0 ? chosen : tasks;
  for (const file of files) {
    const { matrix } = await readGraph(file);
    const fitting = names.filter((name) => matrix.nrows <= (TASKS[name].mostVertices ?? Infinity));
    yield { names: fitting, ...contestOf(basename(file), matrix) };
  }
  for (const scale of files.length > 0 ? [] : [SCALE, SMALL_SCALE]) {
    const fitting = names.filter((name) => scale === (TASKS[name].mostVertices ? SMALL_SCALE : SCALE));
    for (const kind of fitting.length > 0 ? ["kron", "web", "road"] : [])
      yield { names: fitting, ...contestOf(`${kind} ${scale}`, matricesOf(generate(kind, scale)).G) };
  }
}

/** One run, on a matrix that has nothing cached but what `prepare` leaves. */
function runOurs({ on, prepare, run }, contest) {
  const G = Matrix.fromCSR(contest[on].toCSR());
  prepare?.(G);
  let answer;
  return { ms: milliseconds(() => (answer = run(G, contest))), answer };
}

/** From three slow runs to fifteen quick ones. */
const isEnough = (runs) => runs.length >= (runs[0]?.ms > 300 ? 3 : runs[0]?.ms > 100 ? 7 : 15);
const middleOf = (runs) => ({ ms: median(runs.map(({ ms }) => ms)), answer: runs[0].answer });

export function timeOurs(task, contest) {
  const runs = [];
  while (!isEnough(runs)) runs.push(runOurs(task, contest));
  return middleOf(runs);
}

/** The two sides take turns, so that a noisy machine slows both alike. */
export async function race(name, contest, runTheirs) {
  const [theirs, ours] = [[], []];
  while (!isEnough(theirs)) {
    theirs.push(await runTheirs());
    ours.push(runOurs(TASKS[name], contest));
  }
  return rowOf(name, contest, middleOf(theirs), middleOf(ours), TASKS[name].differs);
}

/** A line of a table. It throws if the answers should be the same and are not. */
export function rowOf(name, { title }, theirs, ours, differs) {
  if (!differs && !(Math.abs(ours.answer - theirs.answer) <= 1e-6 * Math.abs(ours.answer)))
    throw new Error(`${name} on ${title}: ${ours.answer}, but the peer has ${theirs.answer}`);
  const answers = differs ? [theirs, ours].map(({ answer }) => Number(answer.toFixed(4))).join(" / ") : "the same";
  return [`\`${name}\``, title, ...[theirs.ms, ours.ms, theirs.ms / ours.ms].map(figure), answers];
}
