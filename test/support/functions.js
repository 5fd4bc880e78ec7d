// Source texts of pure functions, written by hand or drawn at random. As text, no tool rewrites them before they run.
import { DTYPES } from "./arbitrary.js";

export const NUMBER_DTYPES = DTYPES.filter((dtype) => !dtype.endsWith("int64"));

/** The value of an expression that sees `outer` as variables. */
export function evaluated(source, outer = {}) {
  return new Function(...Object.keys(outer), `return (${source})`)(...Object.values(outer));
}

/** The members of `Math` that the C library computes natively. */
export const APPROXIMATE = "sin cos tan cbrt asin acos asinh acosh atanh".split(" ");
export const MATH_FUNCTIONS = Object.getOwnPropertyNames(Math).filter(
  (name) => typeof Math[name] === "function" && !["random", "f16round", "sumPrecise"].includes(name),
);
/** Each by itself, but for the one that is translated only where a function calls it. */
export const mathSource = (name) => (name === "hypot" ? "(a, b) => Math.hypot(a, b)" : `Math.${name}`);

const ARITHMETIC = "+ - * / % & | ^ << >> >>>".split(" ");
const COMPARISONS = "< <= > >= == != === !==".split(" ");
const LOGICAL = "&& || ??".split(" ");
const PREDICATES = "isNaN isFinite Boolean Number Number.isNaN Number.isFinite Number.isInteger Number.isSafeInteger";

/** Every engine gives these to the bit. */
export const PURE = [
  ...[...ARITHMETIC, ...COMPARISONS, ...LOGICAL].map((operator) => `(a, b) => a ${operator} b`),
  ...["+", "-", "~", "!", "!!", "~~"].map((operator) => `(a) => ${operator}a`),
  ...PREDICATES.split(" "),
  "(a) => a",
  "() => 7",
  "(a, b) => (a - b) ** 2",
  "(a) => a * 0.1 + 0.5",
  "(a) => (a > 0 ? a : 0.1 * a)",
  "(a) => a > 0 && a",
  "(a) => (a > 0 && a) === false",
  "(a) => a === 1 || a === true",
  "(a) => a === -0",
  "(a) => (a < 1 ? 0 : -0)",
  "(a) => a | 0",
  "(a) => a >>> 0",
  "(a, b) => (a + b) & 255",
  "(a, b) => (a * b) % 7",
  "(a) => Math.min(Math.max(a, -1), 1)",
  "(a) => Math.max(a, -0)",
  "(a, b) => Math.hypot(a, b, 0, a)",
  "(a) => Math.hypot() + Math.hypot(a) + Math.min(a) + (Math.max() < a) + isNaN(Math.abs())",
  "(a) => a * Math.PI + Number.EPSILON - Math.SQRT1_2 * Number.MIN_VALUE",
  "(a) => (a === -1 / 0 ? !0 : a !== void 0 && !1)",
  "(a, b, c, d) => (d === undefined) + (d == null) + (null != a) + Number.isNaN(d) + (d ?? a)",
  "(a, b) => { const most = Math.max(a, b); return most === -Infinity ? most : most + Math.log1p(Math.exp(-Math.abs(a - b))); }",
  "function (a, b) { 'use strict'; if (a < b) return a; return b; }",
  "function named(a) { if (a > 1) { if (a > 5) return 1; a = -a; } else if (a < 0) return 2; else a++; return a; }",
  "function (a, a) { return a; }",
  "{ method(a, b) { let t; if (a > b) return 0; else t = b; return t - a; } }.method",
  "{ ['com' + 'puted'](a) { return a / 2; /* } */ } }.computed",
  "(a) => { const b = a; { const b = 2; a *= b; { let a = 5; a++; } } return a + b; }",
  "(a) => { const early = t; if (a) { var t = 3; } var a; return (early ?? 1) + (t ?? 2) + a; }",
  "(a, b) => (a += a = b, a++ + ++b - b-- * --a)",
  "(a, b) => (a > 0 && (b = 2), a < 3 || (b *= 3), a ? b++ : b--, b)",
  "(a, b) => ((a ||= b), (b &&= 4), (a ??= 9), a - b)",
  "(NaN, Infinity) => NaN + Infinity",
  "(a) => { const undefined = 2; return a * undefined; return outer; }",
];

const CONSTANTS = [
  ..."0 -0 1 -1 2 3 7 0.5 -2.5 0.1 31 32 127 -128 255 65535 2147483647 4294967296 1e308".split(" "),
  ..."NaN Infinity -Infinity true false true false Math.E Number.MAX_SAFE_INTEGER".split(" "),
];

/** A pure function of `a` and `b`, from `randomFrom(seed)`. With `exact`, it uses nothing of APPROXIMATE. */
export function randomFunction({ unit, below, pick }, exact = false) {
  const math = MATH_FUNCTIONS.filter((name) => !exact || !APPROXIMATE.includes(name));
  const arithmetic = exact ? ARITHMETIC : [...ARITHMETIC, "**"];

  /** `scope` says of each variable that may be read whether it may be assigned. */
  function expression(scope, depth) {
    const names = Object.keys(scope);
    if (depth === 0 || unit() < 0.15)
      return unit() < 0.7 ? pick(names) : `(${unit() < 0.03 ? "undefined" : pick(CONSTANTS)})`;
    const part = () => expression(scope, depth - 1);
    const variable = pick(names.filter((name) => scope[name]));
    const form = pick([
      () => `${part()} ${pick(arithmetic)} ${part()}`,
      () => `${part()} ${pick(["+", "-", "*"])} ${part()}`,
      () => `${part()} ${pick(COMPARISONS)} ${part()}`,
      () => `${part()} ${pick(LOGICAL)} ${part()}`,
      () => `${pick(["+", "-", "~", "!"])}${part()}`,
      () => `${part()} ? ${part()} : ${part()}`,
      () => `Math.${pick(math)}(${Array.from({ length: pick([1, 1, 2, 2, 3]) }, part)})`,
      () => `Math.${pick(["min", "max", "abs", "round", "fround"])}(${part()}, ${part()})`,
      () => pick([`${pick(PREDICATES.split(" "))}(${part()})`, `${part()} ** 2`, `${part()}, ${part()}`]),
      () => pick([`${variable} ${pick(["", ...arithmetic, ...LOGICAL])}= ${part()}`, `${variable}++`, `--${variable}`]),
    ]);
    return `(${form()})`;
  }

  function block(outer, depth, returns) {
    // A name that the block declares is hidden from its start, so nothing reads it too early.
    const declared = ["b", "x", "y"].filter((name) => unit() < 0.3 && !(name === "b" && depth === 2));
    const scope = Object.fromEntries(Object.entries(outer).filter(([name]) => !declared.includes(name)));
    const statement = () =>
      pick([
        () => `${expression(scope, 2)};`,
        () => `a = ${expression(scope, 2)};`,
        () => `var v = ${expression(scope, 2)};`,
        () => `if (${expression(scope, 2)}) return ${expression(scope, 2)};`,
        () =>
          depth === 0 ? ";" : `if (${expression(scope, 2)}) ${branch()}${unit() < 0.5 ? ` else ${branch()}` : ""}`,
        () => (depth === 0 ? ";" : block(scope, depth - 1, false)),
      ])();
    const branch = () => block(scope, depth - 1, unit() < 0.4);
    const lines = declared.map((name) => {
      const kind = pick(["let", "const"]);
      const line = `${unit() < 0.3 ? statement() : ""} ${kind} ${name} = ${expression(scope, 2)};`;
      scope[name] = kind === "let";
      return line;
    });
    lines.push(...Array.from({ length: below(3) }, statement));
    if (returns) lines.push(`return ${expression(scope, 2)};`);
    return `{ ${lines.join(" ")} ${depth === 2 ? "var v;" : ""} }`;
  }

  if (unit() < 0.4) return `(a, b) => ${expression({ a: true, b: true }, 1 + below(4))}`;
  return `${pick(["(a, b) =>", "function (a, b)"])} ${block({ a: true, b: true, v: true }, 2, unit() < 0.95)}`;
}

/** The reasons for which a random function may be declined. */
export const FAIR_REASONS = /may return undefined|is too long|values at once/;
