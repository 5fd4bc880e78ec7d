// An executor from the inside: a list of engines, of which the first that has a kernel for a step runs it.
import type { DeferredArray, Evaluator, Mapping, RemoteArray, StoredArray } from "../formats/lazy-array.js";
import { ExecutorError, LimitExceeded, MsrepError } from "../support/errors.js";
import { explain } from "../support/messages.js";
import { printAs } from "../support/print.js";
import type { Collectives, Engine, Kernels, ProductCosts, Request, Result, Steps } from "./engine.js";
import { isPinned, type ExecutorOptions } from "./options.js";
import { belongsToTrace, isTracing, stopAwaiting, traceStep, type EngineKind } from "./trace.js";

/** Where operations run. Make one with `executor.js`, `executor.cpu`, `executor.cuda` or `executor.mpi`. */
export interface Executor {
  /** Its first choice of engine. */
  readonly kind: EngineKind;
  /** One line on what it runs on. */
  describe(): string;
  /** Frees what it holds. Using it afterwards is an `ExecutorError`. */
  dispose(): void;
}

/** This process has `cores` of its machine, and is number `index` of the `count` that see its GPUs. @internal */
export interface MachineShare {
  readonly cores: number;
  readonly index: number;
  readonly count: number;
}

/** @internal */
export interface Setup {
  /** For `describe`. */
  readonly hardware: string;
  readonly options: ExecutorOptions;
  /** In the order in which they are asked. The last is the TypeScript engine. */
  readonly engines: readonly Engine[];
  /** The same executor on a part of the machine, unless the user has said which part. */
  readonly shareOut?: (share: MachineShare) => Runner;
}

/** The steps whose `format` in the trace is `"csr"`. */
const ROW_STEPS: readonly (keyof Steps)[] = [
  "pullRows",
  "mxm",
  "mxmMasked",
  "modeRows",
  "unite",
  "match",
  "band",
  "recount",
  "takeRows",
  "selectK",
  "broadcast",
  "mapEntries",
  "patch",
  "concat",
  "reshape",
  "fullMatrix",
  "toArray",
  "transpose",
  "isSymmetric",
];

function formatOf(step: keyof Steps): string {
  return ROW_STEPS.includes(step) ? "csr" : step === "sort" ? "coo" : "values";
}

/** @internal */
export class Runner implements Executor, Evaluator {
  readonly kind: EngineKind;
  readonly options: Readonly<ExecutorOptions>;
  readonly pinned: boolean;
  readonly #setup: Setup;
  #engines: readonly Engine[];
  #disposed = false;

  constructor(setup: Setup) {
    const { format, partitions, balance, cache } = setup.options;
    const given = Object.entries({ format, partitions, balance, cache }).filter(([, value]) => value !== undefined);
    this.kind = setup.engines[0].kind;
    this.options = Object.freeze(Object.fromEntries(given));
    this.pinned = isPinned(setup.options);
    this.#setup = setup;
    this.#engines = setup.engines;
  }

  get setup(): Setup {
    return this.#setup;
  }

  get disposed(): boolean {
    return this.#disposed;
  }

  /** Whether it has an engine that runs a chain of mappings as one pass. */
  get fuses(): boolean {
    return this.#engines.some(({ kind }) => kind === "cpu" || kind === "cuda");
  }

  /** Set when it spans several processes. */
  get collectives(): Collectives | undefined {
    return this.#setup.engines[0].collectives;
  }

  get productCosts(): ProductCosts | undefined {
    return this.#engines[0].productCosts;
  }

  /** Whether an array is in the memory of one of its engines. */
  holds(array: RemoteArray): boolean {
    return this.#engines.some((engine) => engine.holds?.(array));
  }

  describe(): string {
    const options = Object.entries(this.options).map(([key, value]) => `${key} ${value}`);
    return [`${this.kind}: ${this.#setup.hardware}`, ...options].join(", ");
  }

  dispose(): void {
    for (const engine of this.#engines) engine.dispose?.();
    // The engines that hold nothing stay, for the work that was put off.
    this.#engines = this.#engines.filter((engine) => engine.dispose === undefined);
    this.#disposed = true;
  }

  checkLive(): void {
    if (this.#disposed) throw new ExecutorError(explain(`executor.${this.kind}`, "a live executor", "a disposed one"));
  }

  /** Runs a step of about `work` entries for the operation `op`. */
  run<Step extends keyof Steps>(step: Step, op: string, work: number, request: Request<Step>): Result<Step> {
    this.checkLive();
    return this.#offer(step, op, work, request, isTracing()) as Result<Step>;
  }

  /** Whether its first engine has a kernel for a shortcut. If not, that engine should get the steps that it stands for. */
  offers(step: keyof Steps): boolean {
    return this.#engines[0].kernels[step] !== undefined;
  }

  /** `run`, for a step that belongs to another one or to checking arguments, and so is left out of the trace. */
  runUntraced<Step extends keyof Steps>(step: Step, work: number, request: Request<Step>): Result<Step> | undefined {
    this.checkLive();
    return this.#offer(step, step, work, request, false);
  }

  evaluate(array: DeferredArray, mapping: Mapping): StoredArray {
    stopAwaiting(array);
    return this.#offer("map", mapping.op, mapping.size, mapping, belongsToTrace(array)) as StoredArray;
  }

  #offer<Step extends keyof Steps>(
    step: Step,
    op: string,
    work: number,
    request: Request<Step>,
    traced: boolean,
  ): Result<Step> | undefined {
    const engines = this.#engines;
    for (let k = 0; k < engines.length; k++) {
      const engine = engines[k];
      const kernel: Kernels[Step] = work < engine.leastWork ? undefined : engine.kernels[step];
      if (kernel === undefined) continue;
      try {
        const result = traced
          ? traceStep(op, engine.kind, formatOf(step), work, kernel.bind(undefined, request))
          : kernel(request, undefined);
        if (result !== undefined) return result;
      } catch (error) {
        // The errors of users' functions are their own. Only the TypeScript engine calls those, if need be for a rank.
        throw engine.kind === "js" || engine.kind === "mpi" ? error : nativeFailure(op, error);
      }
    }
    return undefined;
  }
}
printAs(Runner.prototype, (runner) => `Executor ${runner.describe()}${runner.disposed ? " (disposed)" : ""}`);

function nativeFailure(op: string, cause: unknown): MsrepError {
  if (cause instanceof MsrepError) return cause;
  const { message, name } = cause as Error;
  return new (name === "RangeError" ? LimitExceeded : ExecutorError)(`${op}: ${message}`, { cause });
}
