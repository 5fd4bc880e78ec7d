// The time and memory of readGraph on each format, at one size and at ten times that.
// Usage: node bench/read-formats.mjs [--edges 100000] [FORMAT...]      Each reading is a new process.
// Parquet and Arrow need a Python with pyarrow, which PYTHON may name.
import { execFileSync } from "node:child_process";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { readGraph } from "msrep/io";
import { scratchFolder } from "./measure.mjs";

const STEPS = [1, 7, 31, 211, 997];

const each = (count, text, between = "\n") => Array.from({ length: count }, (_, k) => text(k)).join(between);
const neighbours = (n, i) => STEPS.flatMap((step) => [(i + step) % n, (i + n - step) % n]);
const edges = (n, text, between = "\n") => each(n, (i) => neighbours(n, i).map((j) => text(i, j)).join(between), between); // prettier-ignore
const table = (n) => `source,target,weight\n${edges(n, (i, j) => `n${i},n${j},1.5`)}`;

/** A ring of n vertices with ten edges each; as a matrix, one with as many cells. */
// prettier-ignore
const WRITERS = {
  metis: (n) => `${n} ${5 * n}\n${each(n, (i) => neighbours(n, i).map((j) => j + 1).join(" "))}`,
  "adjacency-list": (n) => each(n, (i) => `${i} ${neighbours(n, i).join(" ")}`),
  "adjacency-matrix": (n, side = Math.round(Math.sqrt(10 * n))) => each(side, (i) => each(side, (j) => (i + j) % 2, ",")),
  graphml: (n) => `<graphml><graph edgedefault="directed">${each(n, (i) => `<node id="n${i}"/>`)}${edges(n, (i, j) => `<edge source="n${i}" target="n${j}"><data key="weight">1.5</data></edge>`)}</graph></graphml>`,
  gexf: (n) => `<gexf><graph defaultedgetype="directed"><nodes>${each(n, (i) => `<node id="${i}"/>`)}</nodes><edges>${edges(n, (i, j) => `<edge source="${i}" target="${j}" weight="1.5"/>`)}</edges></graph></gexf>`,
  gml: (n) => `graph [ directed 1 ${each(n, (i) => `node [ id ${i} label "n${i}" ]`)} ${edges(n, (i, j) => `edge [ source ${i} target ${j} weight 1.5 ]`)} ]`,
  pajek: (n) => `*Vertices ${n}\n${each(n, (i) => `${i + 1} "n${i}"`)}\n*Arcs\n${edges(n, (i, j) => `${i + 1} ${j + 1} 1.5`)}`,
  "node-link": (n) => `{"nodes":[${each(n, (i) => `{"id":"n${i}"}`, ",")}],"links":[${edges(n, (i, j) => `{"source":"n${i}","target":"n${j}","weight":1.5}`, ",")}]}`,
  parquet: table,
  arrow: table,
};

const { values: flags, positionals: formats } = parseArgs({
  options: { edges: { type: "string", default: "100000" }, read: { type: "string" }, write: { type: "string" } },
  allowPositionals: true,
});
const fileOf = (name) => fileURLToPath(new URL(name, import.meta.url));
// A child's peak memory starts at its parent's, so the parent leaves the writing to a child too.
const inChild = (...words) => execFileSync(process.execPath, [fileOf("read-formats.mjs"), ...words]);

if (flags.write) {
  const text = WRITERS[formats[0]](flags.edges / 10);
  if (WRITERS[formats[0]] !== table) writeFileSync(flags.write, text);
  else
    execFileSync(process.env.PYTHON ?? "python3", [fileOf("write-table.py"), formats[0], flags.write], { input: text });
} else if (flags.read) {
  const [idle, started] = [process.memoryUsage.rss(), performance.now()];
  await readGraph(flags.read, { format: formats[0] });
  const megabytes = (process.resourceUsage().maxRSS * 1024 - idle) / 1e6;
  console.log(`${((performance.now() - started) / 1000).toFixed(2)} s, ${megabytes.toFixed(0)} MB of memory`);
} else {
  const path = join(scratchFolder(), "graph");
  for (const format of formats.length > 0 ? formats : Object.keys(WRITERS))
    for (const count of [Number(flags.edges), 10 * flags.edges]) {
      inChild("--write", path, "--edges", count, format);
      const result = inChild("--read", path, format);
      process.stdout.write(`${format}, ${count} edges, ${(statSync(path).size / 1e6).toFixed(1)} MB: ${result}`);
    }
}
