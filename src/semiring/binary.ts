// The binary operators, a row each.
import { bigIntPower, dividedByZero, integerPower, type Row } from "./arithmetic.js";
import { definedRule, type DefinedRule, type DefineOptions } from "./define.js";
import type { AnyScalar, DType } from "./dtype.js";
import { BinaryOp, namespace, type Rule } from "./operators.js";

function named<R extends Rule>(name: string, row: Row<R>): BinaryOp<R, AnyScalar, AnyScalar> {
  return new BinaryOp(name, row.rule, { row });
}

/** A positional operator has no row: it runs as `first` or `second`, on indices in place of values. */
function positional(name: string): BinaryOp<"position", AnyScalar, AnyScalar> {
  return new BinaryOp(name, "position", {});
}

/**
 * Operators on two entries.
 * @example
 * ```ts
 * u.ewiseMult(v, binary.times);
 * u.ewiseAdd(v, binary.define((a: number, b: number) => (a + b) / 2));
 * ```
 * @inlineType Readonly
 */
export const binary = namespace("binary", {
  /** `a + b` */
  plus: named("plus", {
    rule: "arithmetic",
    float: (a, b) => a + b,
    integer: (a, b) => a + b,
    bigint: (a, b) => a + b,
    onBool: "lor",
    commutes: true,
  }),
  /** `a - b` */
  minus: named("minus", {
    rule: "arithmetic",
    float: (a, b) => a - b,
    integer: (a, b) => a - b,
    bigint: (a, b) => a - b,
    onBool: "lxor",
  }),
  /** `a * b` */
  times: named("times", {
    rule: "arithmetic",
    float: (a, b) => a * b,
    integer: (a, b) => Math.imul(a, b),
    bigint: (a, b) => a * b,
    onBool: "land",
    commutes: true,
  }),
  /** `a / b`. An integer divided by 0 is the dtype's maximum, minimum or 0, by its sign. */
  div: named("div", {
    rule: "arithmetic",
    float: (a, b) => a / b,
    integer: (a, b, dtype) => (b === 0 ? dividedByZero(a, dtype) : a / b),
    bigint: (a, b, dtype) => (b === 0n ? dividedByZero(a, dtype) : a / b),
    onBool: "first",
  }),
  /** `|a - b|` */
  absDiff: named("absDiff", {
    rule: "arithmetic",
    float: (a, b) => Math.abs(a - b),
    integer: (a, b) => Math.abs(a - b),
    bigint: (a, b) => (a > b ? a - b : b - a),
    onBool: "lxor",
    commutes: true,
  }),
  /** `a ** b`. Integers are exact and wrap; to a negative power they give `1 / a ** -b`, as `div` does. */
  pow: named("pow", {
    rule: "arithmetic",
    float: (a, b) => a ** b,
    integer: integerPower,
    bigint: bigIntPower,
    costly: true,
  }),
  /** `a % b`, which has the sign of `a`. An integer modulo 0 is 0. */
  mod: named("mod", {
    rule: "arithmetic",
    float: (a, b) => a % b,
    integer: (a, b) => (b === 0 ? 0 : a % b),
    bigint: (a, b) => (b === 0n ? 0n : a % b),
    costly: true,
  }),
  /** The angle of the point with y = `a` and x = `b`, from -π to π. */
  atan2: named("atan2", { rule: "real", float: Math.atan2, costly: true }),
  /** The square root of `a * a + b * b`, without overflow on the way. */
  hypot: named("hypot", { rule: "real", float: Math.hypot, commutes: true, costly: true }),
  /** The smaller; a NaN is ignored. */
  min: named("min", {
    rule: "promote",
    exact: () => (a, b) => (b < a || a !== a ? b : a),
    onBool: "land",
    commutes: true,
  }),
  /** The larger; a NaN is ignored. */
  max: named("max", {
    rule: "promote",
    exact: () => (a, b) => (b > a || a !== a ? b : a),
    onBool: "lor",
    commutes: true,
  }),
  /** `a` */
  first: named("first", { rule: "first", exact: () => (a) => a, trivial: "left" }),
  /** `b` */
  second: named("second", { rule: "second", exact: () => (_, b) => b, trivial: "right" }),
  /** 1, wherever both entries exist. */
  pair: named("pair", { rule: "pair", exact: (dtype) => () => dtype.one, trivial: "one", commutes: true }),
  /** `a === b` */
  eq: named("eq", { rule: "comparison", exact: () => (a, b) => (a === b ? 1 : 0), commutes: true }),
  /** `a !== b` */
  ne: named("ne", { rule: "comparison", exact: () => (a, b) => (a !== b ? 1 : 0), commutes: true }),
  /** `a > b` */
  gt: named("gt", { rule: "comparison", exact: () => (a, b) => (a > b ? 1 : 0) }),
  /** `a >= b` */
  ge: named("ge", { rule: "comparison", exact: () => (a, b) => (a >= b ? 1 : 0) }),
  /** `a < b` */
  lt: named("lt", { rule: "comparison", exact: () => (a, b) => (a < b ? 1 : 0) }),
  /** `a <= b` */
  le: named("le", { rule: "comparison", exact: () => (a, b) => (a <= b ? 1 : 0) }),
  /** Logical or. */
  lor: named("lor", {
    rule: "logical",
    exact:
      ({ zero, one }) =>
      (a, b) =>
        a !== zero || b !== zero ? one : zero,
    commutes: true,
  }),
  /** Logical and. */
  land: named("land", {
    rule: "logical",
    exact:
      ({ zero, one }) =>
      (a, b) =>
        a !== zero && b !== zero ? one : zero,
    commutes: true,
  }),
  /** Exclusive or. */
  lxor: named("lxor", {
    rule: "logical",
    exact:
      ({ zero, one }) =>
      (a, b) =>
        (a !== zero) !== (b !== zero) ? one : zero,
    commutes: true,
  }),
  /** Whether both are true or both are false. */
  lxnor: named("lxnor", {
    rule: "logical",
    exact:
      ({ zero, one }) =>
      (a, b) =>
        (a !== zero) === (b !== zero) ? one : zero,
    commutes: true,
  }),
  /** Bitwise or, of integers or `bool`. */
  bor: named("bor", {
    rule: "promote",
    integer: (a, b) => a | b,
    bigint: (a, b) => a | b,
    onBool: "lor",
    commutes: true,
  }),
  /** Bitwise and, of integers or `bool`. */
  band: named("band", {
    rule: "promote",
    integer: (a, b) => a & b,
    bigint: (a, b) => a & b,
    onBool: "land",
    commutes: true,
  }),
  /** Bitwise exclusive or, of integers or `bool`. */
  bxor: named("bxor", {
    rule: "promote",
    integer: (a, b) => a ^ b,
    bigint: (a, b) => a ^ b,
    onBool: "lxor",
    commutes: true,
  }),
  /** The row of `a`. */
  firsti: positional("firsti"),
  /** The column of `a`. */
  firstj: positional("firstj"),
  /** The row of `b`: in a product, the index that is summed over. */
  secondi: positional("secondi"),
  /** The column of `b`. */
  secondj: positional("secondj"),
  /**
   * An operator from a pure function, which gets the operands as they are stored. It runs natively when it is plain
   * arithmetic on its parameters, and otherwise in JavaScript.
   */
  define: <X extends AnyScalar = number, Y extends AnyScalar = X, D extends DType = never>(
    fn: (a: X, b: Y) => AnyScalar,
    options: DefineOptions<D> = {},
  ): BinaryOp<DefinedRule<D>, X, Y> =>
    Object.freeze(new BinaryOp<DefinedRule<D>, X, Y>("user", definedRule("binary.define", fn, options), { fn })),
});
