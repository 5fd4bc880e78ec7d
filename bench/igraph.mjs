// Races the algorithms against python-igraph, which runs on one thread. Both sides get their graph built beforehand.
// See contests.mjs for the arguments. PYTHON names an interpreter that has igraph.
import { spawn, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { selector } from "msrep";
import { contests, race, TASKS } from "./contests.mjs";
import { printMachine, printTable, scratchFolder } from "./measure.mjs";

/** A process that has the contest's graphs, and runs a task whenever it is asked. */
function startIgraph(python, { weighted, directed, sources, routes, blocks }) {
  const folder = scratchFolder();
  for (const [form, A] of Object.entries({ undirected: weighted.select(selector.tril()), directed })) {
    const coo = A.toCOO();
    for (const part of ["rows", "cols", "values"]) writeFileSync(join(folder, `${form}-${part}`), coo[part]);
  }
  const script = fileURLToPath(new URL("igraph-peer.py", import.meta.url));
  const { stdin, stdout } = spawn(python, [script], { stdio: ["pipe", "pipe", "inherit"] });
  const replies = createInterface({ input: stdout })[Symbol.asyncIterator]();
  stdin.write(`${JSON.stringify({ folder, sources, routes, blocks: [...blocks.toDense()] })}\n`);
  return {
    async run(name) {
      stdin.write(`${name}\n`);
      const { value, done } = await replies.next();
      if (done) throw new Error(`igraph failed at ${name}`);
      return JSON.parse(value);
    },
    stop: () => stdin.end(),
  };
}

const versionOf = (python) =>
  spawnSync(python, ["-c", "import igraph; print(igraph.__version__)"]).stdout?.toString().trim();
const python = [process.env.PYTHON ?? "python3", "/usr/bin/python3"].find(versionOf);
if (python === undefined) {
  console.log("The race with igraph is skipped: install python-igraph (Debian: python3-igraph), or set PYTHON.");
} else {
  printMachine();
  const rows = [];
  for await (const contest of contests(process.argv.slice(2), Object.keys(TASKS))) {
    const igraph = startIgraph(python, contest);
    for (const name of contest.names) rows.push(await race(name, contest, () => igraph.run(TASKS[name].peer ?? name)));
    igraph.stop();
  }
  const head = ["Algorithm", "Graph", "igraph", "msrep", "igraph / msrep", "Answers"];
  printTable(`Against igraph ${versionOf(python)}, in ms`, head, rows.sort());
}
