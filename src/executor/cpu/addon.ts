// The CPU addon's functions. native/cpu/kernels.h describes each; all take the number of threads first.
import { setPages } from "../../formats/allocate.js";
import type { Pattern, PatternAndValues } from "../../formats/compressed.js";
import type { Entries } from "../../formats/entries.js";
import type { Dense } from "../../formats/vector-data.js";
import type { DType, Values } from "../../semiring/dtype.js";
import { optionsSchema } from "../../support/schema.js";
import { loadAddon, type Addon, type Loaded } from "../addon.js";
import type { RowMask } from "../engine.js";
import type { ExecutorOptions } from "../options.js";
import type { ParsedRows, RowArrays, RowShape, ValueShape } from "../plain-rows.js";
import type { Program } from "../program.js";
import { holdIfHighest } from "./heap.js";

type Maybe<T> = T | undefined;

/** The addon, and how an executor uses it. */
export interface Cpu {
  readonly addon: CpuAddon;
  readonly threads: number;
  readonly options: ExecutorOptions;
  readonly pinned: boolean;
}

/** A semiring that has no compiled kernels. `add` may also be the name of a monoid. */
export interface SemiringPrograms {
  readonly add: string | Program;
  readonly multiply: Program;
  readonly dtype: DType;
}

export type NativeSemiring = number | SemiringPrograms;

/** 1 when a program's `narrow` met a value that its dtype cannot hold. The rest of the result is then of no use. */
interface Outcome {
  readonly failed?: number;
}

/** The arrays of native/cpu/panels.h or diagonals.h; none for a matrix that would not gain. Only the addon looks inside. */
export type Layout = Readonly<Record<string, Values | number>>;

export interface CpuAddon extends Addon {
  /** The instruction sets that this processor runs, best first. */
  readonly simdLevels: readonly string[];
  useSimd(level: string): void;
  /** See ../steering.ts. Without arguments, the steering ends. */
  steer(threads?: Int32Array, stop?: Int32Array): void;
  preparePages(array: Values): { address: number; inHeap: number };
  readonly wantsHugePages: boolean;

  // Values
  map(threads: number, program: Program, size: number, inputs: Values[], outputs: Values[]): Outcome;
  reduce(
    threads: number,
    program: Program,
    size: number,
    inputs: Values[],
    outputs: Values[],
    monoid: string | Program,
    present: Maybe<Uint8Array>,
  ): Outcome & { values: Values };
  scan(threads: number, terms: Values, monoid: string | Program, areBool: boolean): Outcome & { values: Values };

  // Flags
  combineFlags(
    threads: number,
    a: Maybe<Uint8Array>,
    b: Uint8Array,
    table: number,
  ): { flags: Uint8Array; count: number };
  flagged(threads: number, flags: Uint8Array): { indices: Uint32Array };
  compress(threads: number, values: Values, flags: Uint8Array): { values: Values };
  expand(threads: number, values: Values, flags: Uint8Array): { values: Values };

  // Patterns
  unite(threads: number, a: Pattern, b: Pattern): Pattern & { inA: Uint8Array; inB: Uint8Array };
  match(threads: number, a: Pattern, b: Pattern, complement: boolean): { flags: Uint8Array };
  band(
    threads: number,
    a: Pattern,
    rowIds: Maybe<Uint32Array>,
    lowest: number,
    highest: number,
    outside: boolean,
  ): { flags: Uint8Array };
  recount(threads: number, a: Pattern, flags: Uint8Array): { ptr: Uint32Array };
  takeRows(threads: number, a: Pattern, values: Maybe<Values>, rows: Uint32Array): PatternAndValues;

  // Rows
  selectK(
    threads: number,
    a: Pattern,
    values: Maybe<Values>,
    k: number,
    compares: boolean,
    smallest: boolean,
  ): PatternAndValues;
  broadcast(threads: number, a: Pattern, values: Values, byColumn: boolean): { values: Values };
  mapEntries(
    threads: number,
    program: Program,
    a: Pattern,
    inputs: Values[],
    axes: Uint32Array,
  ): Outcome & { values: Values };

  // Entries in other places
  patch(
    threads: number,
    a: Pattern,
    values: Maybe<Values>,
    rows: Uint32Array,
    cols: Uint32Array,
    sets: Uint8Array,
    newValues: Values,
  ): PatternAndValues;
  concat(
    threads: number,
    blocks: Pattern[],
    values: Values[],
    firstColumns: Uint32Array,
    bands: Uint32Array,
  ): PatternAndValues;
  reshape(
    threads: number,
    a: Pattern,
    rowIds: Maybe<Uint32Array>,
    ncols: number,
    width: number,
  ): { rows: Uint32Array; cols: Uint32Array };
  fullMatrix(threads: number, nrows: number, ncols: number, values: Maybe<Values>): PatternAndValues;
  toArray(
    threads: number,
    a: Pattern,
    rowIds: Maybe<Uint32Array>,
    values: Values,
    rowStride: number,
    colStride: number,
    fill: Maybe<Values>,
    array: Values,
  ): void;

  // Sorting
  build(
    threads: number,
    nrows: number,
    ncols: number,
    rows: Uint32Array,
    cols: Uint32Array,
    values: Maybe<Values>,
  ): PatternAndValues & { repeats: number };
  transpose(threads: number, a: Pattern, values: Maybe<Values>, ncols: number): PatternAndValues;
  symmetry(threads: number, a: Pattern, values: Maybe<Values>): { symmetric: number };

  // Products
  multiply(
    threads: number,
    semiring: NativeSemiring,
    matrix: Entries,
    cuts: Uint32Array,
    x: Dense,
    mask: Maybe<RowMask<Uint8Array>>,
    knownPresence: boolean,
    leads: Maybe<Uint32Array>,
  ): Outcome & { values: Values; present?: Uint8Array; nvals: number; mergeMs: number };
  push(
    threads: number,
    semiring: NativeSemiring,
    nrows: number,
    ptr: Uint32Array,
    rows: Uint32Array,
    values: Maybe<Values>,
    xIndices: Uint32Array,
    xValues: Maybe<Values>,
    mask: Maybe<RowMask<Uint8Array>>,
  ): Outcome & { indices: Uint32Array; values?: Values };
  pullRows(
    threads: number,
    semiring: number,
    ptr: Uint32Array,
    cols: Uint32Array,
    values: Maybe<Values>,
    rows: Uint32Array,
    x: Values,
  ): { values?: Values; present?: Uint8Array; empty?: number };
  advanceByPush(
    threads: number,
    semiring: number,
    ptr: Uint32Array,
    rows: Uint32Array,
    values: Maybe<Values>,
    xIndices: Uint32Array,
    x: Values,
    constant: Maybe<Values>,
    stateValues: Values,
    statePresent: Uint8Array,
    accumulates: boolean,
    window: number,
    parents: Maybe<Values>,
    parentsPresent: Maybe<Uint8Array>,
  ): {
    indices: Uint32Array;
    values?: Values;
    flags?: Uint8Array;
    log?: Uint32Array;
    added: number;
    parentsLog?: Uint32Array;
    parentsAdded: number;
  };
  advanceOnLists(
    semiring: number,
    ptr: Uint32Array,
    rows: Uint32Array,
    values: Maybe<Values>,
    xIndices: Uint32Array,
    x: Values,
    stateIndices: Uint32Array,
    stateValues: Values,
    accumulates: boolean,
    window: number,
    hasParents: boolean,
    parentIndices: Maybe<Uint32Array>,
    parents: Maybe<Values>,
    mostTerms: number,
  ): {
    indices?: Uint32Array;
    values: Values;
    stateIndices: Uint32Array;
    stateValues: Values;
    parentIndices: Uint32Array;
    parents: Values;
  };
  advanceByPull(
    threads: number,
    a: Pattern,
    ncols: number,
    leads: Maybe<Uint32Array>,
    xIndices: Maybe<Uint32Array>,
    xFlags: Maybe<Uint8Array>,
    constant: Values,
    stateValues: Values,
    statePresent: Uint8Array,
    parents: Maybe<Values>,
    parentsPresent: Maybe<Uint8Array>,
  ): { flags?: Uint8Array; added: number };
  buildLeads(threads: number, matrix: Entries): { leads: Uint32Array };
  buildPanels(threads: number, matrix: Entries): Layout;
  buildDiagonals(threads: number, matrix: Entries): Layout;
  multiplyDiagonals(threads: number, semiring: number, diagonals: Layout, x: Values): { values: Values };
  multiplyPanels(threads: number, semiring: number, panels: Layout, x: Values): { values: Values };
  mxm(
    threads: number,
    semiring: NativeSemiring,
    a: Pattern,
    aValues: Maybe<Values>,
    b: Pattern,
    bValues: Maybe<Values>,
    ncols: number,
    forbidden: Maybe<Pattern>,
  ): Outcome & PatternAndValues;
  mxmMasked(
    threads: number,
    semiring: NativeSemiring,
    a: Pattern,
    aValues: Maybe<Values>,
    b: Pattern,
    bValues: Maybe<Values>,
    ncols: number,
    mask: Pattern,
    byDots: boolean,
  ): Outcome & { values?: Values; flags: Uint8Array };
  modeRows(
    threads: number,
    a: Pattern,
    weights: Float64Array,
    x: Dense,
    rows: Maybe<Uint32Array>,
    bias: Maybe<Float64Array>,
  ): { values: Values; flags: Uint8Array };
  mxmDense(
    threads: number,
    semiring: NativeSemiring,
    a: Pattern,
    aValues: Maybe<Values>,
    b: Pattern,
    bValues: Maybe<Values>,
    ncols: number,
  ): Outcome & { ptr: Uint32Array; values: Values };
  mxmDots(
    threads: number,
    semiring: NativeSemiring,
    a: Pattern,
    aValues: Maybe<Values>,
    b: Pattern,
    bValues: Maybe<Values>,
    length: number,
    mask: Pattern,
  ): Outcome & { values: Values; flags: Uint8Array };
  axpby(threads: number, alpha: number, x: Dense, beta: number, y: Maybe<Values>, out: Values): void;

  // Text
  parseRows(
    threads: number,
    text: Uint8Array,
    firstLine: number,
    row: RowShape,
    value: Maybe<ValueShape>,
    out: RowArrays,
  ): Partial<ParsedRows>;
}

export type LoadedCpu = Loaded<CpuAddon> & { simd?: string };

let loaded: LoadedCpu | undefined;

/** Loads the addon on first use. */
export function cpuAddon(): LoadedCpu {
  if (loaded !== undefined) return loaded;
  const { addon, reason } = loadAddon<CpuAddon>("cpu");
  if (addon === undefined) return (loaded = { reason });
  const simd = forcedSimd(addon) ?? addon.simdLevels[0];
  addon.useSimd(simd);
  setPages({
    areHuge: addon.wantsHugePages,
    prepare(array) {
      const { address, inHeap } = addon.preparePages(array);
      if (inHeap) holdIfHighest(array, address);
      return address;
    },
  });
  return (loaded = { addon, simd });
}

function forcedSimd({ simdLevels }: CpuAddon): string | undefined {
  const { MSREP_SIMD } = process.env;
  if (!MSREP_SIMD) return undefined;
  const check = optionsSchema((z) => ({
    MSREP_SIMD: z.enum(simdLevels, `This processor runs ${simdLevels.join(", ")}`),
  }));
  return check("the environment", { MSREP_SIMD }).MSREP_SIMD;
}
