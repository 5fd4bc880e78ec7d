// What msrep asks of Node, and what it does in a browser instead.
//
// Node's modules come from `process.getBuiltinModule`, when first used, and never from an import: a bundler then has
// nothing to resolve, and importing `node:fs` alone takes a fifth of the time that all of msrep does.
import type * as Fs from "node:fs";

/** Also true in Bun and Deno, and false under the `process` that some bundlers make up. */
export const isNode = typeof globalThis.process?.getBuiltinModule === "function";

export function fs(): typeof Fs {
  return process.getBuiltinModule("node:fs");
}

export function environment(): Readonly<Record<string, string | undefined>> {
  return isNode ? process.env : {};
}

/** `node --disable-warning=CODE` silences it. */
export function warn(code: `MSREP_${string}`, message: string): void {
  if (isNode) process.emitWarning(message, { code });
  else console.warn(message);
}

/** A buffer of its own. Node skips the zeroing, so its content is undefined. */
export function uninitialized(bytes: number): Uint8Array {
  return isNode ? Buffer.allocUnsafeSlow(bytes) : new Uint8Array(bytes);
}

/** The bytes of memory that this process may have. A browser does not tell. */
export function memoryLimit(): number {
  if (!isNode) return Infinity;
  return Math.min(process.getBuiltinModule("node:os").totalmem(), process.constrainedMemory() || Infinity);
}

/** The bytes that are left of the JavaScript heap. A browser does not tell, and gives a page about this much. */
export function heapRoom(): number {
  return isNode ? process.getBuiltinModule("node:v8").getHeapStatistics().total_available_size : 2 ** 31;
}
