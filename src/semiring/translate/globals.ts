// The global constants and functions that a translated function may use, by the way that they are written.
import { isFloat } from "../dtype.js";
import type { Expression } from "../expression.js";
import { alike, and, apply, choose, compare, isConstant, literal, not, power, real } from "./build.js";
import { toFloat32, toInt32, toUint32, truthy } from "./build.js";
import { rangeOf } from "./range.js";
import { booleanValue, numberValue, UNDEFINED, type Value } from "./value.js";

type GlobalFunction = (args: readonly Value[]) => Value;

function constantsOf(name: string, owner: object): [string, Value][] {
  return Object.entries(Object.getOwnPropertyDescriptors(owner))
    .filter(([key, { value, writable }]) => typeof value === "number" && !writable && key !== "length")
    .map(([key, { value }]) => [`${name}.${key}`, numberValue(literal(value as number))]);
}

export const GLOBAL_CONSTANTS: ReadonlyMap<string, Value> = new Map([
  ["undefined", UNDEFINED],
  ["NaN", numberValue(literal(NaN))],
  ["Infinity", numberValue(literal(Infinity))],
  ...constantsOf("Math", Math),
  ...constantsOf("Number", Number),
]);

/** A function of one or two numbers. A missing argument is `undefined`, and further ones are ignored. */
function numeric(make: (a: Expression, b: Expression) => Expression): GlobalFunction {
  return ([a = UNDEFINED, b = UNDEFINED]) => numberValue(make(a.number, b.number));
}

function predicate(make: (a: Value) => Expression): GlobalFunction {
  return ([a = UNDEFINED]) => booleanValue(make(a));
}

function rounding(row: string): GlobalFunction {
  return numeric((a) => (rangeOf(a) ? a : real(row, a)));
}

/** `Math.min` or `Math.max`. Integers have neither NaN nor -0, so the plain row serves them. */
function extreme(onIntegers: string, onFloats: string, ofNone: number): GlobalFunction {
  const ofTwo = (a: Expression, b: Expression): Expression => {
    const both = alike(a, b);
    return isFloat(both[0].dtype) ? real(onFloats, a, b) : apply(onIntegers, ...both);
  };
  return (args) => numberValue(args.length === 0 ? literal(ofNone) : args.map((arg) => arg.number).reduce(ofTwo));
}

/** `Math.hypot` as V8 computes it: a compensated sum of squares, scaled by the longest side. */
function hypot(sides: readonly Expression[]): Expression {
  if (sides.length <= 2) return real("hypot", sides.at(0) ?? literal(0), sides.at(1) ?? literal(0));
  const longest = sides.map((side) => real("abs", side)).reduce((a, b) => real("max", a, b));
  const [first, ...squares] = sides.map((side) => power(real("div", side, longest), literal(2)));
  let [sum, error] = [first, literal(0)];
  for (const square of squares) {
    const term = isConstant(error, 0) ? square : real("minus", square, error);
    const next = real("plus", sum, term);
    [sum, error] = [next, real("minus", real("minus", next, sum), term)];
  }
  // `max` skips a NaN, so where the longest side is 0, the others are zeros or NaN.
  const ifZero = real(
    "abs",
    sides.reduce((a, b) => real("plus", a, b)),
  );
  const ifFinite = choose(truthy(longest), real("times", real("sqrt", sum), longest), ifZero);
  return choose(compare("eq", longest, literal(Infinity)), longest, ifFinite);
}

function magnitudeIs(row: string, a: Value, bound: number): Expression {
  return compare(row, real("abs", a.number), literal(bound));
}

function isFiniteNumber(a: Value): Expression {
  return and(not(a.isBoolean), magnitudeIs("lt", a, Infinity));
}

function isInteger(a: Value): Expression {
  return and(isFiniteNumber(a), compare("eq", real("trunc", a.number), a.number));
}

/** The members of `Math` that are the unary row of the same name. */
const MATH_ROWS = [
  ...["abs", "sign", "sqrt", "cbrt", "exp", "expm1", "log", "log1p", "log2", "log10"],
  ...["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh"],
];

export const GLOBAL_FUNCTIONS: ReadonlyMap<string, GlobalFunction> = new Map<string, GlobalFunction>([
  ...MATH_ROWS.map((row) => [`Math.${row}`, numeric((a) => real(row, a))] as const),
  ["Math.floor", rounding("floor")],
  ["Math.ceil", rounding("ceil")],
  ["Math.trunc", rounding("trunc")],
  ["Math.round", rounding("roundHalfUp")],
  ["Math.fround", numeric(toFloat32)],
  ["Math.pow", numeric(power)],
  ["Math.atan2", numeric((a, b) => real("atan2", a, b))],
  ["Math.imul", numeric((a, b) => apply("times", toInt32(a), toInt32(b)))],
  ["Math.clz32", numeric((a) => apply("clz32", toUint32(a)))],
  ["Math.min", extreme("min", "minimum", Infinity)],
  ["Math.max", extreme("max", "maximum", -Infinity)],
  ["Math.hypot", (args) => numberValue(hypot(args.map((arg) => arg.number)))],
  ["Number", (args) => numberValue(args.at(0)?.number ?? literal(0))],
  ["Boolean", predicate((a) => truthy(a.number))],
  ["isNaN", predicate((a) => apply("isnan", a.number))],
  ["isFinite", predicate((a) => magnitudeIs("lt", a, Infinity))],
  ["Number.isNaN", predicate((a) => and(not(a.isUndefined), apply("isnan", a.number)))],
  ["Number.isFinite", predicate(isFiniteNumber)],
  ["Number.isInteger", predicate(isInteger)],
  ["Number.isSafeInteger", predicate((a) => and(isInteger(a), magnitudeIs("le", a, Number.MAX_SAFE_INTEGER)))],
]);

/** What a path such as "Math.abs" holds now. */
function lookUp(path: string): unknown {
  return path.split(".").reduce<unknown>((owner, key) => (owner as Record<string, unknown>)[key], globalThis);
}

/** Whether the function at `path` is JavaScript's own, and not a mock or a polyfill. */
export function isIntact(path: string): boolean {
  const fn = lookUp(path);
  const heading = `function ${path.slice(path.indexOf(".") + 1)}() { [native code] }`;
  return typeof fn === "function" && Function.prototype.toString.call(fn) === heading;
}

/**
 * The way to write each of those functions, for one that is itself handed in, as in `binary.define(Math.max)`. That
 * `Math.hypot` by itself runs in JavaScript is released behaviour.
 */
export const GLOBAL_PATHS: ReadonlyMap<unknown, string> = new Map(
  [...GLOBAL_FUNCTIONS.keys()].filter((path) => path !== "Math.hypot").map((path) => [lookUp(path), path]),
);
