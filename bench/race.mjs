// msrep against SuiteSparse:GraphBLAS: the same matrices on the same cores, taken in turn, with the results compared.
// Usage: node bench/race.mjs [--chart FILE.svg] [--graph FILE]... [TASK...]
// Needs a C compiler, and on Debian libgraphblas-dev.
import { spawn, spawnSync } from "node:child_process";
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { Matrix, monoid, Vector } from "msrep";
import { ratioChart } from "./chart.mjs";
import { generate, matricesOf, randomFrom, readWeighted, shuffledNumbers, sourcesReachingMuch } from "./graphs.mjs";
import {
  chosenTasks,
  figure,
  geometricMean,
  median,
  milliseconds,
  printMachine,
  printRace,
  printTable,
  ratioOf,
  scratchFolder,
} from "./measure.mjs";
import { TASKS } from "./tasks.mjs";

const {
  values: { chart, graph: files = [] },
  positionals,
} = parseArgs({
  options: { chart: { type: "string" }, graph: { type: "string", multiple: true } },
  allowPositionals: true,
});
const names = chosenTasks(TASKS, positionals);

const folder = scratchFolder();
const [program, file] = [join(folder, "suitesparse"), join(folder, "matrix")];
const peerSource = fileURLToPath(new URL("suitesparse.c", import.meta.url));
if (
  spawnSync(
    "cc",
    ["-O3", "-march=native", "-fopenmp", "-I/usr/include/suitesparse", peerSource, "-o", program, "-lgraphblas"],
    { stdio: "inherit" },
  ).status !== 0
) {
  console.error("The race needs a C compiler and SuiteSparse:GraphBLAS (Debian: libgraphblas-dev).");
  process.exit(1);
}

function inputsOf(csr) {
  const { nrows: n, ncols, rows, cols, values } = Matrix.fromCSR(csr).toCOO();
  const order = shuffledNumbers(rows.length, randomFrom(0));
  const [mixedRows, mixedCols, mixedValues] = [rows, cols, values].map((array) => array.map((_, k) => array[order[k]]));
  const indices = Array.from({ length: Math.ceil(n / 999) }, (_, k) => 999 * k);
  return {
    source: sourcesReachingMuch(matricesOf(csr).G, 1)[0],
    x: Vector.full(n, 0).apply((_, i) => 1 + (i % 89) / 89),
    frontier: Vector.fromCOO({ size: n, indices, values: indices.map((i) => i % 11) }),
    shuffled: () => ({ nrows: n, ncols, rows: mixedRows, cols: mixedCols, values: mixedValues }),
  };
}

async function startPeer({ source, shuffled }) {
  const { nrows, rows, cols, values } = shuffled();
  const widened = (list) => Vector.fromDense(list, { dtype: "uint64" }).toDense();
  writeFileSync(file, widened([nrows, rows.length, source]));
  for (const array of [widened(rows), widened(cols), values])
    for (let k = 0; k < array.length; k += 2 ** 24) appendFileSync(file, array.subarray(k, k + 2 ** 24));
  // Unbound, its threads are at times woken on the same core, which msrep prevents for its own.
  const env = { OMP_PROC_BIND: "spread", ...process.env };
  const peer = spawn(program, [file], { env, stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: peer.stdout })[Symbol.asyncIterator]();
  const version = (await lines.next()).value;
  const ask = async (task, calls = 1) => {
    await sleep(30); // each side's threads spin for a while after their work
    const answers = [];
    while (answers.length < calls) {
      peer.stdin.write(`${task}\n`);
      answers.push((await lines.next()).value.split(" ").map(Number));
    }
    await sleep(30);
    return [median(answers.map(([time]) => time)), answers[0][1]];
  };
  return { version, ask, stop: () => peer.stdin.end() };
}

async function race(name, csr, inputs, ask) {
  const { run, weighted = (result) => result, peer = name, warm = 1, runs = 7, fresh } = TASKS[name];
  let input = { ...inputs, ...matricesOf(csr) };
  for (let k = 0; k < warm; k++) run(input);
  await ask(peer);
  const [theirs, ours] = [[], []];
  // One call on a small matrix would time little but the waking of threads.
  const calls = fresh || csr.nnz > 5e6 ? 1 : 5;
  for (let k = 0; k < runs; k++) {
    if (fresh) input = { ...inputs, ...matricesOf(csr) };
    const [time, want] = await ask(peer, calls);
    let result;
    theirs.push(time);
    // Reading an entry forces any work that was deferred.
    const call = () => (result = run(input)).get(...(result instanceof Matrix ? [0, 0] : [0]));
    ours.push(median(Array.from({ length: calls }, () => milliseconds(call))));
    const got = weighted(result, input).reduce(monoid.plus, { dtype: "float64" });
    if (!(Math.abs(got - want) <= 1e-9 * want))
      throw new Error(`${name}: msrep sums to ${got}, SuiteSparse to ${want}`);
  }
  return { theirs: median(theirs), ours: median(ours), ratio: ratioOf(theirs, ours) };
}

/** Each graph with its tasks. A file, without its self-loops, has those that run on every kind of graph. */
async function* contests() {
  for (const kind of Object.keys(TASKS.plusTimes.on))
    for (const scale of new Set(names.flatMap((name) => TASKS[name].on[kind] ?? [])))
      yield [kind, generate(kind, scale), names.filter((name) => TASKS[name].on[kind] === scale)];
  for (const path of files) {
    const { kind, csr } = await readWeighted(path);
    yield [kind, csr, names.filter((name) => TASKS[name].on === TASKS.plusTimes.on)];
  }
}

const results = Object.fromEntries(names.map((name) => [name, {}]));
const streaming = {};
let version;
for await (const [kind, csr, tasks] of contests()) {
  const inputs = inputsOf(csr);
  const peer = await startPeer(inputs);
  version = peer.version;
  for (const name of tasks) results[name][kind] = await race(name, csr, inputs, peer.ask);
  const times = [];
  for (let k = 0; k < 7; k++) times.push((await peer.ask("stream"))[0]);
  streaming[kind] ??= `${figure(median(times))} (${figure(csr.nnz / 1e6)}M entries)`;
  peer.stop();
}

const kinds = Object.keys(streaming);
printMachine();
printRace(
  `SuiteSparse:GraphBLAS ${version}`,
  Object.fromEntries(names.map((name) => [TASKS[name].title, results[name]])),
);
printTable("Only streaming the matrix, in ms", kinds, [Object.values(streaming)]);
if (chart) {
  const rows = names.map((name) => ({
    label: TASKS[name].title.replaceAll("`", ""),
    mean: geometricMean(Object.values(results[name]).map(({ ratio }) => ratio)),
    ratios: kinds.map((kind) => results[name][kind]?.ratio),
  }));
  writeFileSync(chart, ratioChart(`Speed-up over SuiteSparse:GraphBLAS ${version}`, kinds, rows));
}
