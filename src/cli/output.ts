// What a command prints. Labels come from files, so nothing reaches the terminal that could steer it.
import { inChunks } from "../io/line-chunks.js";
import { aligned } from "../support/print.js";

/** A command's result, for programs and for people. */
export interface Report {
  readonly json: object;
  lines(): Iterable<string>;
  /** The result as a table, and what a person should know about it. */
  readonly csv?: { readonly heading: readonly string[]; rows(): Iterable<string> };
}

/** Control characters, line separators, and the marks that reverse the direction of text. */
const STEERING = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** The escapes are JSON's, so a line of JSON keeps its meaning. */
function printable(text: string): string {
  return text.replace(STEERING, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Writes one line to standard error. */
export function complain(message: string): void {
  process.stderr.write(`msrep: ${printable(message.trim().replace(/\s*\n\s*/g, " "))}\n`);
}

/** Rows in columns, of which the first `flushLeft` are aligned left. */
export function table(rows: readonly (readonly string[])[], flushLeft: number): string[] {
  return aligned(
    rows.map((cells) => cells.map(printable)),
    flushLeft,
  );
}

/** JSON has no bigint, infinity or NaN, so they become strings. */
function representable(_: string, value: unknown): unknown {
  return typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)) ? String(value) : value;
}

export function print(report: Report, asJson: boolean | undefined): void {
  function* lines(): Generator<string, void> {
    for (const line of asJson ? [JSON.stringify(report.json, representable)] : report.lines()) yield printable(line);
  }
  for (const chunk of inChunks(lines())) process.stdout.write(chunk);
}

/** Only the rows go to standard output. They keep their labels exactly, unless that is a terminal. */
export function printCsv(heading: readonly string[], rows: Iterable<string>): void {
  for (const line of heading) process.stderr.write(`${printable(line)}\n`);
  const lines = process.stdout.isTTY ? Array.from(rows, printable) : rows;
  for (const chunk of inChunks(lines)) process.stdout.write(chunk);
}
