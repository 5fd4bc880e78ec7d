// One call of a reader: its checked options, its errors and warnings, and what must be let go when it ends.
import { checkExecutor, current } from "../executor/current.js";
import type { Runner } from "../executor/runner.js";
import { checkBinary } from "../semiring/catalog.js";
import { LimitExceeded, ParseError } from "../support/errors.js";
import { explain } from "../support/messages.js";
import { warn } from "../support/node.js";
import { CHECKS } from "./option-checks.js";
import type { GraphFormat, ReadGraphOptions } from "./options.js";
import { Together, type Findings } from "./together.js";

export class Reading {
  readonly call: string;
  readonly options: Readonly<ReadGraphOptions>;
  readonly runner: Runner;
  /** The doubts about the file, each a sentence or two that name the option which settles it. */
  readonly warnings: string[] = [];
  /** What was found out about the file, for `msrep info`. */
  readonly notes = new Set<string>();
  /** The entries and vertices so far, against which the size of a compressed file is held. */
  items = 0;
  isCompressed = false;
  /** Set in an MPI job. */
  readonly together: Together | undefined;
  readonly #cleanups: (() => unknown)[] = [];

  constructor(call: string, kind: keyof typeof CHECKS, options: unknown) {
    this.call = call;
    this.options = options === undefined ? {} : (CHECKS[kind](call, options) as ReadGraphOptions);
    const { dup, executor } = this.options;
    if (dup !== undefined) checkBinary(call, dup, "dup");
    this.runner = executor === undefined ? current() : checkExecutor(call, executor);
    this.together = this.runner.collectives && new Together(this.runner.collectives, this.options);
  }

  /** Runs `cleanup` when `run` ends, however it ends; the last one first. */
  defer(cleanup: () => unknown): void {
    this.#cleanups.unshift(cleanup);
  }

  async run<R>(read: (reading: Reading) => Promise<R>): Promise<R> {
    const attempt = (): Promise<R> => this.#attempt(read);
    const findings = (): Findings => ({ remarks: [...this.warnings, ...this.notes].join(), items: this.items });
    const result = await (this.together?.read(attempt, findings) ?? attempt());
    const { onWarning = (warning) => warn("MSREP_DOUBTFUL_FILE", `${this.call}: ${warning}`) } = this.options;
    for (const warning of this.warnings) onWarning(warning);
    return result;
  }

  async #attempt<R>(read: (reading: Reading) => Promise<R>): Promise<R> {
    this.items = this.warnings.length = 0;
    this.notes.clear();
    try {
      return await read(this);
    } finally {
      for (const cleanup of this.#cleanups.splice(0)) await cleanup();
    }
  }

  warn(doubt: string, cure: string): void {
    const warning = `${doubt} ${cure}`;
    if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }

  /** How to have the file read in another format, as the start of a cure. */
  readAs(format: GraphFormat): string {
    return `${this.call === "readGraph" ? "read it" : "use readGraph"} with { format: "${format}" }`;
  }

  /**
   * An error in the file. The doubts so far come before its cure, since a wrong guess is the likelier cause.
   * Cures spell an option as `{ name: value }`, which the command line turns into its flag.
   */
  fault(line: number | undefined, expected: string, got: string, cure?: string): ParseError {
    const advice = [...this.warnings, ...(cure ? [this.warnings.length > 0 ? `Otherwise: ${cure}` : cure] : [])];
    return new ParseError(explain(this.#place(line), expected, got, advice.join(" ") || undefined), line);
  }

  limit(line: number | undefined, expected: string, got: string, cure?: string): LimitExceeded {
    return new LimitExceeded(explain(this.#place(line), expected, got, cure));
  }

  #place(line: number | undefined): string {
    return line === undefined ? this.call : `${this.call}, line ${line}`;
  }
}
