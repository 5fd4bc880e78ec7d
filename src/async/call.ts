// One call of an algorithm, on the caller's side.
import type { IterativeOptions, Progress } from "../algorithms/index.js";
import { checkGraph } from "../algorithms/options.js";
import { checkExecutor, current } from "../executor/current.js";
import { settingsOf } from "../executor/steering.js";
import { unpack } from "../formats/packed.js";
import { matrixOf } from "../ops/share.js";
import { checkFunction, invalid } from "../support/arguments.js";
import * as errors from "../support/errors.js";
import { lend } from "./loans.js";
import type { AlgorithmName, Reply } from "./messages.js";
import { sharedPool } from "./pool.js";
import { openProgressLine } from "./progress.js";
import { checkSignal, follow, type AbortOptions } from "./signal.js";
import { decode, Encoder } from "./wire.js";

/** Runs the algorithm `name` in a worker, which checks all that it can. The caller states the type of the result. */
export async function inWorker(
  name: AlgorithmName,
  operands: { A: unknown; [name: string]: unknown },
  given: IterativeOptions & AbortOptions = {},
): Promise<never> {
  checkGraph(name, operands.A);
  if (typeof given !== "object" || given === null || Symbol.iterator in given)
    throw invalid(name, "an object of options", given);
  const { signal: givenSignal, executor, onProgress } = given;
  if (onProgress !== undefined) checkFunction(name, "onProgress", onProgress);
  const pool = sharedPool(name);
  const encoder = new Encoder(name);
  const call = {
    name,
    settings: settingsOf(name, executor === undefined ? current() : checkExecutor(name, executor)),
    operands: Object.entries(operands).map(([operand, value]) => encoder.value(operand, value)),
    options: encoder.record(optionsToSend(given)),
    vectors: encoder.vectors,
  };
  const signal = checkSignal(name, givenSignal);

  const stopper = new AbortController();
  const work = async (): Promise<Reply> => {
    const matrices = await Promise.all(encoder.matrices.map(lend));
    stopper.signal.throwIfAborted();
    const progress = onProgress && openProgressLine(stoppingOnError(onProgress, stopper));
    return pool.run({ ...call, matrices }, progress?.line, stopper.signal).finally(() => progress?.close());
  };
  const unfollow = signal && follow(signal, stopper);
  try {
    return resultOf(await Promise.race([rejectionOn(stopper.signal), work()])) as never;
  } finally {
    unfollow?.();
  }
}

/** As in a synchronous call, an option may be inherited, or be a getter of a class. */
function optionsToSend(given: object): object {
  const names = new Set<string>();
  for (let owner: unknown = given; owner !== null; owner = Object.getPrototypeOf(owner))
    for (const [name, field] of Object.entries(Object.getOwnPropertyDescriptors(owner)))
      if (field.enumerable || "get" in field) names.add(name);
  for (const name of ["signal", "executor", "onProgress", "__proto__"]) names.delete(name);
  return Object.fromEntries(Array.from(names, (name) => [name, Reflect.get(given, name)]));
}

/** As in a synchronous call, an exception from `onProgress` ends the algorithm, and reaches its caller. */
function stoppingOnError(onProgress: (progress: Progress) => void, stopper: AbortController): typeof onProgress {
  return (progress) => {
    try {
      if (!stopper.signal.aborted) onProgress(progress);
    } catch (error) {
      stopper.abort(error);
    }
  };
}

function rejectionOn(signal: AbortSignal): Promise<never> {
  return new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason as Error)));
}

function resultOf(reply: Reply): unknown {
  if ("error" in reply) throw new errors[reply.error.name as keyof typeof errors](reply.error.message);
  const stored = reply.matrices.map((buffer) => matrixOf(unpack(buffer)));
  return decode(reply.result, reply.vectors, stored);
}
