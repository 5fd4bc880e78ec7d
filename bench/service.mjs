// Loads examples/service.mjs on loopback, and checks every answer. Usage: node bench/service.mjs [SECONDS]
import { get } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { executor } from "msrep";
import { shortestPath, sssp } from "msrep/algorithms";
import { writeNpz } from "msrep/io";
import { startService } from "../test/support/service.js";
import { generate, matricesOf, randomFrom } from "./graphs.mjs";
import { figure, median, milliseconds, printMachine, printTable, scratchFolder } from "./measure.mjs";

const SECONDS = Number(process.argv[2] ?? 60);
const [CLIENTS, SOURCES, WINDOWS] = [16, 16, 6];
/** The share of the requests on which a client hangs up within 100 ms. */
const IMPATIENT = 0.1;

const { A } = matricesOf(generate("road", 17));
const random = randomFrom(7);
const below = (limit) => Math.floor(random() * limit);
const searches = Array.from({ length: SOURCES }, () => below(A.nrows)).map((from) => ({
  from,
  distances: sssp(A, from, { executor: executor.js() }).distances,
}));
const synchronousMs = median(searches.map(({ from }) => milliseconds(() => shortestPath(A, from, below(A.nrows)))));

/** Whether it is a path of the graph between the two, as long as it says, and as the TypeScript engine has found. */
function isRight({ distance, path }, from, to, wanted) {
  if (wanted === undefined) return distance === null;
  const stops = path?.map(Number) ?? [];
  const length = stops.reduce((sum, stop, k) => (k === 0 ? 0 : sum + A.get(stops[k - 1], stop)), 0);
  return stops[0] === from && stops.at(-1) === to && [distance, length].every((each) => Math.abs(each - wanted) < 1e-9);
}

const file = join(scratchFolder(), "road.npz");
await writeNpz(file, A);
const { origin, stop } = await startService(file);

const ask = (path, signal) =>
  new Promise((resolve, reject) => get(origin + path, { signal }, resolve).on("error", reject)).then(json);

let [running, wrong, hungUp, latencies] = [true, 0, 0, []];
async function client() {
  while (running) {
    const [{ from, distances }, to] = [searches[below(SOURCES)], below(A.nrows)];
    const signal = random() < IMPATIENT ? AbortSignal.timeout(below(100)) : undefined;
    const started = performance.now();
    try {
      const answer = await ask(`/path?from=${from}&to=${to}`, signal);
      latencies.push(performance.now() - started);
      if (!isRight(answer, from, to, distances.get(to))) wrong++;
    } catch (error) {
      if (!signal?.aborted) throw error;
      hungUp++;
    }
  }
}

async function watch() {
  const rows = [];
  await ask("/metrics");
  for (let window = 1; window <= WINDOWS; window++) {
    await sleep((1000 * SECONDS) / WINDOWS);
    const { rss, delayMs } = await ask("/metrics");
    const figures = [median(latencies), delayMs.median, delayMs.p99, delayMs.most, rss / 1e6].map(figure);
    rows.push([(window * SECONDS) / WINDOWS, latencies.length, ...figures]);
    latencies = [];
  }
  running = false;
  return rows;
}

try {
  const [rows] = await Promise.all([watch(), ...Array.from({ length: CLIENTS }, client)]);
  printMachine();
  printTable(
    `${CLIENTS} clients, on a road map of ${A.nrows} vertices and ${A.nvals} edges`,
    ["until s", "answers", "median answer, ms", "median delay, ms", "99th percentile", "longest", "memory, MB"],
    rows,
  );
  console.log(`\n${wrong} wrong answers; ${hungUp} hang-ups. A synchronous query takes ${figure(synchronousMs)} ms.`);
  if (wrong > 0) process.exitCode = 1;
} finally {
  stop();
}
