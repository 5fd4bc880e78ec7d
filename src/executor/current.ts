// Which executor an operation runs on when it is not given one.
import { invalid } from "../support/arguments.js";
import { isNode, warn } from "../support/node.js";
import type { Collectives } from "./engine.js";
import { cpuCure, localExecutor, whyNoCpu } from "./local.js";
import { Runner } from "./runner.js";

let active: Runner | undefined;
let chosenDefault: Runner | undefined;
let warned = false;

function builtInDefault(): Runner {
  const reason = whyNoCpu();
  // A browser has no other engine to miss.
  if (reason !== undefined && isNode && !warned)
    warn("MSREP_NO_ADDON", `msrep runs on its slower TypeScript engine, because ${reason}. ${cpuCure()}.`);
  warned = true;
  return localExecutor();
}

export function current(): Runner {
  if (active !== undefined) return active;
  if (chosenDefault === undefined || chosenDefault.disposed) chosenDefault = builtInDefault();
  return chosenDefault;
}

/** Set while the current executor splits every vector among its processes. */
export function splitting(): Collectives | undefined {
  const runner = active ?? chosenDefault;
  const collectives = runner?.collectives;
  return collectives?.vectors === "split" && !runner?.disposed ? collectives : undefined;
}

export function checkExecutor(call: string, executor: unknown): Runner {
  if (!(executor instanceof Runner)) throw invalid(call, "an executor such as executor.cpu()", executor);
  executor.checkLive();
  return executor;
}

export function setDefault(executor: Runner): void {
  chosenDefault = executor;
}

/** Runs `fn` with `executor` as the current one, if it is given. */
export function within<R>(call: string, executor: unknown, fn: () => R): R {
  if (executor === undefined) return fn();
  const outer = active;
  active = checkExecutor(call, executor);
  try {
    return fn();
  } finally {
    active = outer;
  }
}
