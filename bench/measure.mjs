import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { executor } from "msrep";

export const median = (list) => list.toSorted((p, q) => p - q)[list.length >> 1];
export const geometricMean = (list) => Math.exp(list.reduce((sum, value) => sum + Math.log(value), 0) / list.length);

export function milliseconds(work) {
  const started = performance.now();
  work();
  return performance.now() - started;
}

/** Runs the contestants in turn, so that a noisy machine slows all alike, and returns each one's times. */
export function inTurn(contestants, { warm = 1, runs = 5 } = {}) {
  for (const work of contestants) for (let k = 0; k < warm; k++) work();
  const rounds = Array.from({ length: runs }, () => contestants.map(milliseconds));
  return contestants.map((_, c) => rounds.map((round) => round[c]));
}

/** The median of the ratios within each round. */
export const ratioOf = (theirs, ours) => median(theirs.map((time, k) => time / ours[k]));

export const figure = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(value >= 1 ? 3 : 2));

export function printTable(title, head, rows) {
  console.log(`\n### ${title}\n`);
  for (const cells of [head, head.map(() => "---"), ...rows]) console.log(`| ${cells.join(" | ")} |`);
}

/** `results[task][graph]` has the times `ours` and `theirs`, and their `ratio`. */
export function printRace(peer, results) {
  const graphs = [...new Set(Object.values(results).flatMap(Object.keys))];
  const tableOf = (cell, summary) =>
    Object.entries(results).map(([task, row]) => [
      task,
      ...graphs.map((graph) => (row[graph] ? cell(row[graph]) : "")),
      ...summary(Object.values(row).map(({ ratio }) => ratio)),
    ]);
  const times = (ratio) => `${ratio.toFixed(ratio < 1 ? 2 : 1)}x`;
  const meanAndWorst = (ratios) => [`**${times(geometricMean(ratios))}**`, times(Math.min(...ratios))];
  printTable(
    `The speed-up over ${peer}`,
    ["Task", ...graphs, "Mean", "Worst"],
    tableOf(({ ratio }) => times(ratio), meanAndWorst),
  );
  printTable(
    `msrep / ${peer}, in ms`,
    ["Task", ...graphs],
    tableOf(
      ({ ours, theirs }) => `${figure(ours)} / ${figure(theirs)}`,
      () => [],
    ),
  );
}

/** The tasks that the command line names, or all. */
export function chosenTasks(tasks, names) {
  if (!names.every((name) => Object.hasOwn(tasks, name)))
    throw new Error(`The tasks are ${Object.keys(tasks).join(", ")}.`);
  return names.length > 0 ? names : Object.keys(tasks);
}

/** A new folder, which is removed when the process ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "msrep-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  return folder;
}

export function printMachine() {
  console.log(`${cpus()[0].model}; ${executor.current().describe()}; Node ${process.version}`);
}
