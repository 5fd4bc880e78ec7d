// The shipped algorithms against the hand-written C++ of the GAP Benchmark Suite, on the same graphs and cores.
// Usage: GAP=FOLDER node bench/gap.mjs [--graph FILE]... [TASK...], where FOLDER holds GAP's programs.
import { spawn } from "node:child_process";
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { parseArgs } from "node:util";
import { binary, Matrix, monoid, Vector } from "msrep";
import { betweenness, bfs, connectedComponents, pageRank, sssp, triangleCount } from "msrep/algorithms";
import { generate, matricesOf, readWeighted, sourcesReachingMuch } from "./graphs.mjs";
import {
  chosenTasks,
  figure,
  geometricMean,
  median,
  milliseconds,
  printMachine,
  printRace,
  ratioOf,
  scratchFolder,
} from "./measure.mjs";

const KINDS = ["kron", "web", "urand", "streets"];
const BUCKET_WIDTHS = [2, 16, 128, 1024, 8192];
const SOURCES = 5;

/** `run` returns a number, which must be the one that `count` finds in GAP's output. */
const TASKS = {
  bfs: {
    title: "`bfs` with parents",
    command: (source) => `bfs -r ${source}`,
    run: (A, source) => bfs(A, source, { parents: true }).parents.nvals,
    count: /Tree has (\d+) nodes/,
  },
  sssp: {
    title: "`sssp`",
    isWeighted: true,
    command: (source, width) => `sssp -r ${source} -d ${width}`,
    run: (A, source) => sssp(A, source).distances.nvals,
    count: /reaches (\d+) nodes/,
  },
  pageRank: {
    title: "`pageRank`",
    command: () => "pr_spmv -t 0 -i 20",
    run: (A) => pageRank(A, { tolerance: 0, maxIterations: 20 }).ranks.reduce(monoid.max),
  },
  components: {
    title: "`connectedComponents`",
    command: () => "cc",
    run: (A) => connectedComponents(A).count,
    count: /(\d+) components/,
  },
  betweenness: {
    title: "`betweenness`, one source",
    command: (source) => `bc -i 1 -r ${source}`,
    run: (A, source) => betweenness(A, { sources: source }).reduce(monoid.max),
  },
  triangles: {
    title: "`triangleCount`",
    isUndirected: true,
    scale: 18,
    command: () => "tc",
    run: (A) => triangleCount(A),
    count: /(\d+) triangles/,
  },
};

const {
  values: { graph: files = [] },
  positionals,
} = parseArgs({ options: { graph: { type: "string", multiple: true } }, allowPositionals: true });
const names = chosenTasks(TASKS, positionals);
if (!process.env.GAP) {
  console.log("The race against GAP is skipped: set GAP to the folder of its programs.");
  process.exit();
}

// A fork would write-protect all our memory, and so slow our next call. A shell that starts now runs the programs.
const folder = scratchFolder();
const shell = spawn("sh", {
  stdio: ["pipe", "pipe", "inherit"],
  env: { OMP_PROC_BIND: "spread", ...process.env, folder },
});
const lines = createInterface({ input: shell.stdout })[Symbol.asyncIterator]();

/** The output of two trials, and the time of the second. */
async function runGap(command, file) {
  shell.stdin.write(`"$GAP"/${command} -f "$folder/${file}" -n 2 -a; echo "status $?"\n`);
  let output = "";
  while (!/^status \d+$/m.test(output)) output += `${(await lines.next()).value}\n`;
  if (!output.endsWith("status 0\n")) throw new Error(`GAP's ${command} failed:\n${output}`);
  return { output, time: 1000 * [...output.matchAll(/Trial Time: +(\S+)/g)].at(-1)[1] };
}

/** GAP's own format: whether it is directed, the counts, its rows, and for a directed graph its columns. */
function writeForGap(A, isWeighted) {
  const [file, sides] = [isWeighted ? "graph.wsg" : "graph.sg", A.equals(A.T) ? [A] : [A, A.T]];
  const int64 = (list) => Vector.fromDense(list, { dtype: "int64" }).toDense();
  writeFileSync(join(folder, file), Uint8Array.of(sides.length - 1));
  appendFileSync(join(folder, file), int64([A.nvals, A.nrows]));
  for (const side of sides) {
    const { rowPtr, colIdx, values } = side.toCSR();
    const edges = new Int32Array((isWeighted ? 2 : 1) * colIdx.length);
    if (isWeighted) colIdx.forEach((j, k) => ((edges[2 * k] = j), (edges[2 * k + 1] = values[k])));
    else edges.set(colIdx);
    for (const array of [int64(rowPtr), edges]) appendFileSync(join(folder, file), array);
  }
  return file;
}

async function race({ command, run, count, isWeighted, isUndirected }, csr) {
  const { A: weighted, G } = matricesOf(csr);
  // GAP's weights are integers.
  const graph = isWeighted
    ? weighted.apply((w) => Math.floor(255 * w - 126.5))
    : isUndirected
      ? G.ewiseAdd(G.T, binary.lor)
      : G;
  const [file, sources] = [writeForGap(graph, isWeighted), sourcesReachingMuch(graph, SOURCES)];
  let best = { time: Infinity };
  for (const width of isWeighted ? BUCKET_WIDTHS : []) {
    const { time } = await runGap(command(sources[0], width), file);
    if (time < best.time) best = { time, width };
  }

  const A = Matrix.fromCSR(graph.toCSR());
  const [first] = sources.slice(0, 2).map((source) => milliseconds(() => run(A, source)));
  const [theirs, ours] = [[], []];
  for (const source of sources.slice(0, isUndirected ? 3 : SOURCES)) {
    const { output, time } = await runGap(command(source, best.width), file);
    const [got, want] = [run(A, source), count?.exec(output)[1]];
    if (count && got !== Number(want)) throw new Error(`${command(source)}: msrep counts ${got}, GAP ${want}`);
    theirs.push(time);
    ours.push(milliseconds(() => run(A, source)));
  }
  return { theirs: median(theirs), ours: median(ours), ratio: ratioOf(theirs, ours), first };
}

const results = Object.fromEntries(names.map((name) => [name, {}]));
for (const kind of KINDS)
  for (const scale of new Set(names.map((name) => TASKS[name].scale))) {
    const csr = generate(kind, scale ?? 20);
    for (const name of names) if (TASKS[name].scale === scale) results[name][kind] = await race(TASKS[name], csr);
  }
for (const path of files) {
  const { kind, csr } = await readWeighted(path);
  for (const name of names) results[name][kind] = await race(TASKS[name], csr);
}
shell.stdin.end();

printMachine();
printRace("GAP", Object.fromEntries(names.map((name) => [TASKS[name].title, results[name]])));
const firstCalls = names.map((name) => {
  const ratios = Object.values(results[name]).map(({ first, ours }) => first / ours);
  return `${TASKS[name].title} ${figure(geometricMean(ratios))}x (at most ${figure(Math.max(...ratios))}x)`;
});
console.log(`\nThe first call over a later one: ${firstCalls.join(", ")}`);
