// Translations, run by the TypeScript interpreter, against the functions themselves. FUNCTION_SEEDS sets how many are random.
import { execFileSync } from "node:child_process";
import { binary, unary } from "msrep";
import { minifySync } from "rolldown/utils";
import { describe, expect, test, vi } from "vitest";
import { flipped, resolveBinary, resolveUnary } from "../dist/semiring/resolve.js";
import { interpret } from "../dist/semiring/translate/interpret.js";
import { resolveIndexed } from "../dist/semiring/user.js";
import { root } from "../scripts/files.mjs";
import { forSeeds, randomFrom } from "./support/arbitrary.js";
import { awkward } from "./support/awkward.js";
import {
  evaluated,
  FAIR_REASONS,
  MATH_FUNCTIONS,
  mathSource,
  NUMBER_DTYPES,
  PURE,
  randomFunction,
} from "./support/functions.js";

const SEEDS = Number(process.env.FUNCTION_SEEDS ?? 800);
const VALUES = Object.fromEntries(NUMBER_DTYPES.map((dtype) => [dtype, awkward(dtype).map(Number)]));

const asBinary = (fn, left, right, out) => resolveBinary(binary.define(fn), left, right, out);
const translated = (fn, dtype = "float64", out = dtype) => resolveIndexed(fn, dtype, out).translate();

function resultOrFailure(op, operands) {
  try {
    return op.fn(...operands);
  } catch (error) {
    if (error.name !== "DomainMismatch") throw error;
  }
}

/** Returns the reason if `op` is declined. */
function compare(op, dtypes, { pick }, count) {
  const { expression, mayFail, reason } = op.translate();
  if (reason !== undefined) return reason;
  expect(expression.dtype).toBe(op.out);
  for (let k = 0; k < count; k++) {
    const operands = dtypes.map((dtype) => pick(VALUES[dtype]));
    const [got, want] = [interpret(expression, operands), resultOrFailure(op, operands)];
    if (!Object.is(got, want) || (want === undefined && !mayFail))
      expect.fail(`${op.key} on ${operands}: got ${got}, not ${want}; mayFail is ${mayFail}`);
  }
}

function opcodesOf(expression) {
  const nodes = new Set([expression]);
  for (const node of nodes) node.operands?.forEach((operand) => nodes.add(operand));
  return [...nodes].flatMap(({ opcode }) => opcode ?? []).sort();
}

describe("a translation gives what its function gives", () => {
  const direct = MATH_FUNCTIONS.map(mathSource);
  test.each([...PURE, "(a, b) => a ** b", ...direct])("%s", (source) => {
    const [fn, random] = [evaluated(source), randomFrom(1)];
    const dtype = () => random.pick(NUMBER_DTYPES);
    for (const left of NUMBER_DTYPES) {
      const [right, out] = left === "float64" ? [left, left] : [dtype(), dtype()];
      expect(compare(asBinary(fn, left, right, out), [left, right], random, 40)).toBeUndefined();
    }
    expect(compare(asBinary(fn, "float32", "float32"), ["float32", "float32"], random, 200)).toBeUndefined();
    expect(compare(flipped(asBinary(fn, "int8", "float64")), ["float64", "int8"], random, 200)).toBeUndefined();
    for (const out of ["float64", "truthy"])
      expect(compare(resolveIndexed(fn, "float64", out), ["float64", "uint32", "uint32"], random, 200)).toBeUndefined();
  });

  const minified = (source) =>
    minifySync("f.js", `globalThis.f = ${source}`).code.replace(/^globalThis\.f=|;\s*$/g, "");
  test.for([
    ["as written", (source) => source],
    ["minified", minified],
  ])("random functions, %s", { timeout: 0 }, ([, rewrite]) => {
    let declined = 0;
    forSeeds(SEEDS, (random) => {
      const fn = evaluated(rewrite(randomFunction(random)));
      const [left, right, out] = [0, 1, 2].map(() => (random.unit() < 0.4 ? "float64" : random.pick(NUMBER_DTYPES)));
      const reason =
        random.unit() < 0.8
          ? compare(asBinary(fn, left, right, out), [left, right], random, 60)
          : compare(resolveIndexed(fn, left, "truthy"), [left, "uint32", "uint32"], random, 60);
      if (reason === undefined) return;
      expect(reason, String(fn)).toMatch(FAIR_REASONS);
      declined++;
    });
    expect(declined).toBeLessThan(SEEDS / 4);
  });
});

test.each([
  ["(v) => v * (1 / 4 + Math.sqrt(4))", "float64", "float64", "times"],
  ["(v) => (v + 1) * (v + 1) + (v + 1) ** 2", "float64", "float64", "plus plus times"],
  ["(v) => v * 2", "float32", "float32", "times"],
  ["(v) => v * 0.1", "float32", "float32", "cast cast times"],
  ["(v) => { if (v > 5) return 5; return v; }", "int32", "int32", "choose gt"],
  ["(v) => Math.max(Math.floor(v), 0)", "int8", "int8", "max"],
  ["(v, i, j) => i > j && v !== 0", "float64", "truthy", "gt land ne"],
  ["(v) => (v >> 4) & 15", "int32", "uint8", "band cast shiftRight"],
  ["(v) => v * v", "int8", "int16", "cast cast times"],
  ["(v) => v * v", "int8", "int8", "cast narrow times"],
])("%s from %s to %s takes only: %s", (source, dtype, out, opcodes) => {
  const { expression, mayFail, costly } = translated(evaluated(source), dtype, out);
  expect([opcodesOf(expression).join(" "), mayFail, costly]).toEqual([opcodes, opcodes.includes("narrow"), false]);
});

test("exp is costly, and a predicate may fall off its end", () => {
  expect(translated(Math.exp).costly).toBe(true);
  const { expression } = translated(evaluated("(v) => { if (v > 1) return v; }"), "float64", "truthy");
  expect([0, 2].map((v) => interpret(expression, [v]))).toEqual([0, 1]);
});

const manyLive = Array.from({ length: 30 }, (_, k) => `(v + ${k}) * (`).join("") + "v" + ")".repeat(30);

test.each([
  ["(v) => v * scale", /reads the outer variable scale/],
  ["(v) => v * options.scale", /reads options\.scale/],
  ["(v, i) => v * weights[i]", /reads weights\[…\]/],
  ["(v) => spy(v)", /calls spy/],
  ["(v) => (total += v)", /outer variable total/],
  ["(v) => (false && (total = v), v)", /outer variable total/],
  ["(v) => { cov_1x().f[0]++; return v; }", /changes cov_1x\(…\)\.f/],
  ["(v) => v + Math.random()", /calls Math\.random/],
  ["(v) => Math[abs](v)", /calls Math\[…\]/],
  ["(v) => Math.abs(...v)", /spread element/],
  ["(v, Math) => Math.abs(v)", /calls Math\.abs/],
  ["function NaN(v) { return v + NaN; }", /NaN/],
  ["(v) => { return Math.abs(v); var Math; }", /calls Math\.abs/],
  ["(v) => { return isNaN(v); function isNaN() {} }", /function declaration/],
  ["(v) => { { v = t; let t = 1; } return v; }", /uses t before its declaration/],
  ["(v) => { { let v = v; } return v; }", /uses v before its declaration/],
  ["(v) => { const c = 1; if (v === 12345) c = 2; return c; }", /assigns to the constant c/],
  ["(v) => { if (v !== 12345) return v; }", /may return undefined/],
  ["(v) => { while (v > 1) v /= 2; return v; }", /while statement/],
  ["(v) => { if (v < 0) throw v; return v; }", /throw statement/],
  ["(v) => v + 1n", /uses 1n/],
  ["(v) => v + '1'", /uses '1'/],
  ["(v) => v ?? null", /uses null/],
  ["(v) => typeof v", /operator typeof/],
  ["(v = spy()) => v", /default parameter/],
  ["(...v) => 1", /rest parameter/],
  ["({ v }) => 1", /object pattern/],
  ["function () { return arguments[0]; }", /arguments/],
  ["function (v) { var arguments; return arguments === undefined; }", /arguments/],
  ["function () { return this; }", /uses this/],
  ["async (v) => v", /is async/],
  ["function* (v) { return v; }", /is a generator/],
  ["class {}", /not a plain function/],
  ["((v) => v).bind(null)", /has no source/],
  ["new Proxy((v) => v, { apply: spy, get: spy })", /has no source/],
  ["Object.assign((v) => spy(v), { toString: () => '(v) => v' })", /calls spy/],
  ["Math.random", /has no source/],
  [`(v) => { ${"v = v * v + 1; ".repeat(101)} return v; }`, /too long/],
  [`(v) => ${"!".repeat(1500)}v`, /too long/],
  [`(v) => Math.hypot(${"v,".repeat(990)})`, /too long/],
  [`(v) => ${manyLive}`, /more than 24 values/],
])("declines, without a call, function %#", (source, reason) => {
  const spy = vi.fn();
  const fn = evaluated(source, { spy, cov_1x: spy });
  expect(translated(fn).reason, source).toMatch(reason);
  expect(spy).not.toHaveBeenCalled();
});

test("declines bigints", () => {
  expect(translated((v) => v, "int64").reason).toMatch(/takes a bigint/);
  expect(translated((v) => v, "int32", "uint64").reason).toMatch(/returns a bigint/);
});

test.each([
  ["(v) => Math.abs(v)", { Math: { abs: (v) => v + 1 } }],
  ["(v) => Math.sqrt(v)", { Math: {} }],
  ["(v) => (v > 4000 && v < 4002 ? Math.PI : v)", { Math: { PI: 3 } }],
  ["(v) => (v > 0 ? v : NaN)", { NaN: 0 }],
  ["(v) => Math.min(v, Infinity)", { Infinity: 99 }],
])("each closure of %s is tried by itself", (source, outer) => {
  for (const own of [true, false, true, false]) {
    const { reason } = resolveUnary(unary.define(evaluated(source, own ? outer : {})), "int32").translate();
    expect(reason).toEqual(own ? expect.stringContaining(Object.keys(outer)[0]) : undefined);
  }
});

test("a mock of a global function is not called", () => {
  const spy = vi.spyOn(Math, "acosh");
  const { reason } = translated(evaluated("(mocked) => Math.acosh(mocked)"));
  const { length } = spy.mock.calls;
  spy.mockRestore();
  expect([reason, length]).toEqual([expect.stringMatching(/Math\.acosh, which has been replaced/), 0]);
});

test("closures of one source share a translation", () => {
  const [first, second] = [0, 1].map(() => translated(evaluated("(v) => Math.abs(v) + 1")));
  expect(second.expression).toBe(first.expression);
  expect(opcodesOf(first.expression)).toEqual(["abs", "plus"]);
});

test("the parser is loaded by the first translation", () => {
  const script = `
    import { createRequire } from "node:module";
    import { resolveIndexed } from "./dist/semiring/user.js";
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes("acorn"));
    const op = resolveIndexed((v) => v, "int8", "int8");
    console.log(loaded(), op.translate().mayFail, loaded());`;
  const options = { cwd: root, encoding: "utf8", env: { ...process.env, FORCE_COLOR: "0" } };
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", script], options)).toBe("false false true\n");
});
