// From a Matrix Market file to a finished matrix, against SciPy's mmread(...).tocsr() on the same file.
// Usage: node bench/read.mjs [--megabytes 250] [--runs 5]      PYTHON names the interpreter that has SciPy.
// Each run is a new process, the two take turns, and the file is in the page cache.
import { spawnSync } from "node:child_process";
import { closeSync, openSync, statSync, writeSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { executor, monoid } from "msrep";
import { readMatrixMarket } from "msrep/io";
import { scratchFolder } from "./measure.mjs";

const ROWS_A_COLUMN = 8;
const BYTES_A_LINE = 33.2;

const SCIPY = `
import json, sys, time, scipy, scipy.io
started = time.perf_counter()
A = scipy.io.mmread(sys.argv[1]).tocsr()
seconds = time.perf_counter() - started
print(json.dumps({"seconds": seconds, "entries": int(A.nnz), "sum": float(A.sum()), "name": "SciPy " + scipy.__version__}))
`;

/** By column, as the SuiteSparse collection has them, in random rows and with values of full precision. */
function generate(path, megabytes) {
  const n = Math.ceil((megabytes * 1e6) / BYTES_A_LINE / ROWS_A_COLUMN / ROWS_A_COLUMN) * ROWS_A_COLUMN;
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const file = openSync(path, "w");
  let text = `%%MatrixMarket matrix coordinate real general\n${n} ${n} ${n * ROWS_A_COLUMN}\n`;
  for (let col = 1; col <= n; col++) {
    for (let band = 0; band < ROWS_A_COLUMN; band++)
      text += `${Math.floor(((band + random()) * n) / ROWS_A_COLUMN) + 1} ${col} ${random()}\n`;
    if (text.length < 1e6 && col < n) continue;
    writeSync(file, text);
    text = "";
  }
  closeSync(file);
}

async function readOnce(path) {
  const name = `msrep, ${executor.current().describe()}`;
  const [idleBytes, started] = [process.memoryUsage.rss(), performance.now()];
  const A = await readMatrixMarket(path);
  const [seconds, peakBytes] = [(performance.now() - started) / 1000, process.resourceUsage().maxRSS * 1024];
  const matrixBytes = 12 * A.nvals + 4 * (A.nrows + 1);
  return { name, seconds, entries: A.nvals, sum: A.reduce(monoid.plus), idleBytes, peakBytes, matrixBytes };
}

function measure(program, words) {
  const { status, stdout, stderr } = spawnSync(program, words, { encoding: "utf8" });
  if (status !== 0) throw new Error(`${program} failed: ${stderr}`);
  return JSON.parse(stdout);
}

function report(runs) {
  const seconds = runs.map((run) => run.seconds).sort((a, b) => a - b);
  const [least, median, most] = [seconds[0], seconds[seconds.length >> 1], seconds.at(-1)];
  console.log(
    `${runs[0].name}: ${median.toFixed(3)} s (median of ${runs.length}; ${least.toFixed(3)} to ${most.toFixed(3)})`,
  );
  return median;
}

function compare(path, count) {
  const pythons = process.env.PYTHON ? [process.env.PYTHON] : ["python3", "/usr/bin/python3"];
  const python = pythons.find((program) => spawnSync(program, ["-c", "import scipy.io"]).status === 0);
  const [ours, theirs] = [[], []];
  for (let run = 0; run < count; run++) {
    ours.push(measure(process.execPath, [fileURLToPath(import.meta.url), "--read", path]));
    if (python) theirs.push(measure(python, ["-c", SCIPY, path]));
  }

  const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;
  const { entries, sum, idleBytes, peakBytes, matrixBytes } = ours.reduce((a, b) =>
    a.peakBytes > b.peakBytes ? a : b,
  );
  console.log(`Matrix Market, ${megabytes(statSync(path).size)}, ${entries} entries`);
  const seconds = report(ours);
  if (python) {
    if (theirs[0].entries !== entries || Math.abs(theirs[0].sum - sum) > 1e-9 * sum)
      throw new Error("SciPy read another matrix");
    console.log(`time: ${(seconds / report(theirs)).toFixed(2)} times SciPy's`);
    if (/ 1\.(\d|1[01])\./.test(theirs[0].name))
      console.log("That SciPy lacks the fast reader of 1.12; set PYTHON to a newer one.");
  } else console.log("SciPy was not found, so there is no comparison; set PYTHON to an interpreter that has it.");
  console.log(
    `memory: ${((peakBytes - idleBytes) / matrixBytes).toFixed(2)} times the matrix's ${megabytes(matrixBytes)} ` +
      `(peak ${megabytes(peakBytes)}, less ${megabytes(idleBytes)} before the call)`,
  );
}

const { values: flags } = parseArgs({
  options: {
    megabytes: { type: "string", default: "250" },
    runs: { type: "string", default: "5" },
    read: { type: "string" },
  },
});
if (flags.read) console.log(JSON.stringify(await readOnce(flags.read)));
else {
  const path = join(scratchFolder(), "random.mtx");
  generate(path, Number(flags.megabytes));
  compare(path, Number(flags.runs));
}
