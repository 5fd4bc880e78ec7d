// A user's functions through the public API: the native engine must run them, and give what JavaScript gives.
import { binary, executor, Vector } from "msrep";
import { expect, test } from "vitest";
import { forSeeds, reference } from "./support/arbitrary.js";
import { awkwardPairs, firstDifference } from "./support/awkward.js";
import {
  APPROXIMATE,
  evaluated,
  FAIR_REASONS,
  MATH_FUNCTIONS,
  mathSource,
  NUMBER_DTYPES,
  PURE,
  randomFunction,
} from "./support/functions.js";

const SIZE = 5000;
const cpu = executor.cpu();

const pairs = {};
const operandsOf = (left, right) => (pairs[`${left} ${right}`] ??= awkwardPairs(left, right, SIZE));

/** The result of `call` or the name of its error, and why any of it ran in JavaScript. */
function outcome(on, call) {
  try {
    const { result, steps } = executor.trace(() => executor.use(on, call));
    return { result, reasons: steps.filter(({ engine }) => engine === "js").map(({ reason }) => reason ?? "none") };
  } catch (error) {
    if (error.name !== "DomainMismatch") throw error;
    return { error: error.name, reasons: [] };
  }
}

/** Compares the engines on `apply`, `select` and `ewiseMult`, and returns the reasons of the native one. */
function compare(source, [left, right, dtype], ulps = 0) {
  const [fn, [u, v]] = [evaluated(source), operandsOf(left, right)];
  const calls = [() => u.apply(fn, { dtype }), () => u.select(fn), () => u.ewiseMult(v, binary.define(fn, { dtype }))];
  return calls.flatMap((call) => {
    const [got, want] = [outcome(cpu, call), outcome(reference, call)];
    const context = `${call} with ${source} from ${left} and ${right} to ${dtype}`;
    expect(got.error, context).toBe(want.error);
    if (want.result) expect(firstDifference(got.result, want.result, ulps), context).toBeUndefined();
    return got.reasons;
  });
}

test.each(PURE)("%s runs natively", (source) => {
  expect(compare(source, ["float64", "float64", "float64"])).toEqual([]);
  expect(compare(source, ["int32", "bool", "int32"])).toEqual([]);
});

test.each(MATH_FUNCTIONS)("Math.%s runs natively", (name) => {
  expect(compare(mathSource(name), ["float64", "float64", "float64"], APPROXIMATE.includes(name) ? 2 : 0)).toEqual([]);
});

test("random functions", () => {
  forSeeds(150, (random) => {
    const dtypes = [0, 1, 2].map(() => (random.unit() < 0.5 ? "float64" : random.pick(NUMBER_DTYPES)));
    for (const reason of compare(randomFunction(random, true), dtypes)) expect(reason).toMatch(FAIR_REASONS);
  });
});

test("a function that a coverage tool has instrumented runs in JavaScript, once an entry", () => {
  const counts = { f: [0], b: [[0, 0]] };
  const fn = evaluated("(v) => { cov().f[0]++; return v < 1000 ? (cov().b[0][0]++, -v) : (cov().b[0][1]++, v); }", {
    cov: () => counts,
  });
  const v = Vector.fromDense(Float64Array.from({ length: SIZE }, (_, i) => i));
  const { result, reasons } = outcome(cpu, () => v.apply(fn));
  expect([result.get(999), result.get(1000)]).toEqual([-999, 1000]);
  expect(counts).toEqual({ f: [SIZE], b: [[1000, SIZE - 1000]] });
  expect(reasons).toEqual([expect.stringContaining("cov")]);
});
