// The worker threads: at most one a core, started when needed. They never keep an idle process alive.
import type * as PiscinaModule from "piscina";
import { packageFolder } from "../executor/addon.js";
import { cpuLimit } from "../executor/machine.js";
import { sharedInteger } from "../executor/steering.js";
import { ExecutorError } from "../support/errors.js";
import { explain } from "../support/messages.js";
import { isNode } from "../support/node.js";
import { channelName } from "./loans.js";
import type { Call, Job, Reply, WorkerData } from "./messages.js";
import type { ProgressLine } from "./progress.js";

/** A worker that has had no job for this long ends, which frees its working memory. */
const IDLE_MS = 60_000;
/** A job that is told to stop does so at its next step or task. If that is later than this, its worker is ended. */
const GRACE_MS = 1000;

let pool: Pool | undefined;

export function sharedPool(call: string): Pool {
  return (pool ??= new Pool(workerFile(call)));
}

function workerFile(call: string): string {
  if (!isNode) throw new ExecutorError(explain(call, "Node's worker threads", "a browser", "Use msrep/algorithms."));
  const folder = packageFolder();
  if (folder !== undefined) return process.getBuiltinModule("node:path").join(folder, "dist", "async", "worker.js");
  const cure =
    "Mark msrep as external (esbuild: --external:msrep) and install it beside the bundle, or use msrep/algorithms.";
  throw new ExecutorError(explain(call, "the file that the workers of msrep/async run", "a bundle without it", cure));
}

class Pool {
  readonly #workers: PiscinaModule.Piscina<Job, Reply>;
  /** Those that run or wait. */
  readonly #jobs = new Set<Job>();
  /** The threads of each running job. Together they are no more than the cores. */
  readonly #threads = sharedInteger();
  #failure: unknown;

  constructor(filename: string) {
    // Out of the sight of bundlers, in whose output it could not run anyway.
    const { Piscina } = process.getBuiltinModule("node:module").createRequire(filename)(
      "piscina",
    ) as typeof PiscinaModule;
    this.#workers = new Piscina({
      filename,
      minThreads: 0,
      maxThreads: cpuLimit(),
      idleTimeout: IDLE_MS,
      stricterFIFO: true,
      // An idle worker must hear which matrices to forget.
      atomics: "disabled",
      // Workers run only msrep, and need none of the process's loaders.
      execArgv: [],
      recordTiming: false,
      workerData: { channel: channelName() } satisfies WorkerData,
    });
    // A worker has failed outside of a job, as when it cannot start. Waiting jobs would wait for ever.
    this.#workers.on("error", (error) => {
      if (pool === this) pool = undefined;
      this.#failure = error;
      void this.#workers.destroy();
    });
  }

  /** Ends when the worker is free again, which is soon after `signal` aborts. */
  async run(call: Call, progress: ProgressLine | undefined, signal: AbortSignal): Promise<Reply> {
    const { setTimeout, clearTimeout } = process.getBuiltinModule("node:timers");
    const job = { ...call, progress, steering: { threads: this.#threads, stop: sharedInteger() } };
    const lastResort = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    const stop = (): void => {
      Atomics.store(job.steering.stop, 0, 1);
      timer = setTimeout(() => lastResort.abort(), GRACE_MS);
    };
    signal.addEventListener("abort", stop);
    this.#jobs.add(job);
    this.#divideCores();
    try {
      const transferList = [...call.vectors, ...(progress ? [progress.port] : [])];
      return await this.#workers.run(job, { transferList, signal: lastResort.signal });
    } catch (error) {
      const cause = this.#failure ?? error;
      throw new ExecutorError(`${call.name}: its worker thread failed (${(cause as Error).message})`, { cause });
    } finally {
      signal.removeEventListener("abort", stop);
      clearTimeout(timer);
      this.#jobs.delete(job);
      this.#divideCores();
    }
  }

  #divideCores(): void {
    Atomics.store(this.#threads, 0, Math.max(1, Math.floor(cpuLimit() / Math.max(1, this.#jobs.size))));
  }
}
