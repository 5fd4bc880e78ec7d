// Checks that are cheap enough for every call. Settings from outside go through schema.ts instead.
import { IndexOutOfBounds, InvalidValue, LimitExceeded } from "./errors.js";
import { explain, shown } from "./messages.js";

export const MAX_DIMENSION = 2 ** 31 - 1;
export const MAX_ENTRIES = 2 ** 32 - 1;

export function invalid(call: string, expected: string, got: unknown, cure?: string): InvalidValue {
  return new InvalidValue(explain(call, expected, shown(got), got instanceof Promise ? "Await it." : cure));
}

/** Rejects anything but an object whose keys are all `known`. */
export function checkKeys(call: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Symbol.iterator in options)
    throw invalid(call, `an object of options (${known.join(", ")})`, options);
  for (const key in options)
    if (!known.includes(key)) throw invalid(call, "a known option", key, `The options are ${known.join(", ")}.`);
}

export function checkFlag(call: string, name: string, flag: unknown): boolean {
  if (flag !== undefined && typeof flag !== "boolean") throw invalid(call, `true or false for ${name}`, flag);
  return flag === true;
}

export function checkInteger(call: string, name: string, value: unknown, least = -Infinity): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least) return value + 0;
  throw invalid(call, `an integer${least === -Infinity ? "" : ` of at least ${least}`} for ${name}`, value);
}

export function checkDimension(call: string, name: string, value: unknown): number {
  const dimension = checkInteger(call, name, value, 0);
  if (dimension > MAX_DIMENSION)
    throw new LimitExceeded(explain(call, `${name} of at most ${MAX_DIMENSION}`, String(dimension)));
  return dimension;
}

export function checkIndex(call: string, name: string, value: unknown, size: number): number {
  const index = checkInteger(call, name, value);
  if (index === -1) throw outOfBounds(call, name, index, size, "If it came from indexOf, the label is unknown.");
  if (index < 0 || index >= size) throw outOfBounds(call, name, index, size);
  return index;
}

export function outOfBounds(
  call: string,
  name: string,
  index: number,
  size: number,
  cure = index === size ? "Indices start at 0." : undefined,
): IndexOutOfBounds {
  return new IndexOutOfBounds(explain(call, `${name} from 0 to below ${size}`, String(index), cure));
}

export function checkFunction(call: string, name: string, value: unknown): void {
  if (typeof value !== "function") throw invalid(call, `a function for ${name}`, value);
}
